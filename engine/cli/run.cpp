// The only file that includes CLI11, which is slow to compile.
#include "engine/cli/run.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <csignal>
#include <span>

#include "engine/cli/command.hpp"
#include "engine/cli/terminal.hpp"
#include "engine/construct/unproved.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"
#include "kernels/cpu.hpp"

namespace weft::cli {
namespace {

std::string version() {
  const kernels::Target target = kernels::default_target();
  const bool has_generator = target.isa == kernels::Isa::avx2 || target.isa == kernels::Isa::avx512;
  const std::string_view kernels = target.generate  ? "generated kernels"
                                   : !has_generator ? "layer kernels"
                                   : kernels::can_generate(target.isa)
                                       ? "layer kernels: WEFT_JIT=0"
                                       : "layer kernels: executable memory is denied";
  return fmt::format("weft {} ({}, {})\n", WEFT_VERSION, kernels::name(target.isa), kernels);
}

std::string overview(const std::vector<Command>& table) {
  std::string text =
      "Build, prove and run sorting networks and majority circuits.\n"
      "Usage: weft COMMAND [OPTIONS]\n\nCommands:\n";
  for (const Command& command : table)
    text += fmt::format("  {:<14}{}\n", command.name, command.summary);
  return text +
         "\n`weft COMMAND --help` gives a command's options and examples.\n"
         "`weft --version` also says which instruction set is in use.\n";
}

// CLI11 would only say that it did not expect the option.
void check_option_names(const Command& command, std::span<char*> words) {
  std::vector<std::string> known{"--help"};
  for (const Option& option : command.options) known.push_back(option.name);
  for (const std::string_view word : words) {
    if (word == "--") return;
    const std::string_view name = word.substr(0, word.find('='));
    if (word.starts_with("--") && std::ranges::find(known, name) == known.end()) {
      fail_unknown("option", name, known);
    }
  }
}

// Nothing if the help was asked for, and has been printed.
std::optional<Arguments> parse(const Command& command, std::span<char*> words) {
  check_option_names(command, words);
  CLI::App app(command.summary, "weft " + command.name);
  app.footer("Examples:\n  " + join(command.examples, "\n  "));
  Arguments arguments;
  if (!command.operand.empty()) {
    const bool many = command.operand.ends_with("...");
    const std::string name = command.operand.substr(0, command.operand.find('.'));
    app.add_option(name, arguments.operands, command.operand_help)
        ->required()
        ->type_name("")
        ->expected(1, many ? -1 : 1)
        ->allow_extra_args(many);
  }
  for (const Option& option : command.options) {
    const std::string names =
        option.letter.empty() ? option.name : option.letter + "," + option.name;
    if (option.value.empty()) {
      app.add_flag_callback(
          names, [&] { arguments.values[option.name]; }, option.help);
    } else {
      const auto keep = [&](const std::string& value) { arguments.values[option.name] = value; };
      CLI::Option* added =
          app.add_option_function<std::string>(names, keep, option.help)->type_name(option.value);
      if (option.repeats) added->multi_option_policy(CLI::MultiOptionPolicy::Join)->delimiter(',');
    }
  }
  try {
    // From the last word on. CLI11 would take the next word for the value of "--cflags=".
    std::vector<std::string> reversed;
    for (std::size_t i = words.size(); i-- > 1;) {
      const std::string word = words[i];
      const bool is_empty = word == "--cflags=";
      if (is_empty) reversed.emplace_back();
      reversed.push_back(word.substr(0, word.size() - (is_empty ? 1 : 0)));
    }
    app.parse(reversed);
  } catch (const CLI::CallForHelp&) {
    print(app.help());
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    fail("{} (see weft {} --help)", error.what(), command.name);
  }
  return arguments;
}

Exit dispatch(const std::vector<Command>& table, std::span<char*> words) {
  if (words.empty()) {
    print_error_text(overview(table));
    return bad_input;
  }
  const std::string_view first = words[0];
  if (first == "help" && words.size() == 2) {
    std::string flag = "--help";
    std::array asked{words[1], flag.data()};
    return dispatch(table, asked);
  }
  if (first == "--help" || first == "-h" || first == "help" || first == "--version") {
    print(first == "--version" ? version() : overview(table));
    return success;
  }
  const Command& command = find_named(table, "command", first);
  const std::optional<Arguments> arguments = parse(command, words);
  return arguments ? command.run(*arguments) : success;
}

}  // namespace

int run(const std::vector<Command>& table, int argc, char** argv) {
  // End quietly on a closed pipe, even if the parent ignores the signal; and report a full quota.
  std::signal(SIGPIPE, SIG_DFL);
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    return dispatch(table, std::span(argv, static_cast<std::size_t>(argc)).subspan(1));
  } catch (const Unproved& error) {
    report(error.what());
  } catch (const Error& error) {
    report(error.what());
    return bad_input;
  } catch (const std::bad_alloc&) {
    report("out of memory");
  } catch (const std::exception& error) {
    report(fmt::format("internal error, please report it: {}", error.what()));
  }
  return undecided;
}

}  // namespace weft::cli
