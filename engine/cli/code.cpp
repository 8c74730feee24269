#include "engine/cli/code.hpp"

#include <algorithm>

#include "engine/cli/terminal.hpp"
#include "engine/cli/verdicts.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft::cli {
namespace {

// As strings, since JSON's numbers hold neither 64 bits nor an infinity.
std::string json_strings(std::vector<std::string> texts) {
  for (std::string& text : texts) text = json_string(text);
  return json_list(texts);
}

std::string fault_json(const CodeFault& fault) {
  JsonLine line;
  for (const auto& [name, list] : {std::pair("keys", &fault.keys),
                                   {"payloads", &fault.payloads},
                                   {"results", &fault.results},
                                   {"payload_results", &fault.payload_results}}) {
    if (!list->empty()) line.raw(name, json_strings(*list));
  }
  if (!fault.wrong_results.empty())
    line.raw("wrong_results", json_list(decimals(fault.wrong_results)));
  if (!fault.what.empty()) line.text("what", fault.what);
  if (!fault.place.empty()) line.text("place", fault.place);
  return line.object();
}

std::string fault_text(const CodeFault& fault) {
  std::string text;
  for (const auto& [name, list] : {std::pair("keys", &fault.keys),
                                   {"payloads", &fault.payloads},
                                   {"result", &fault.results},
                                   {"payloads", &fault.payload_results}}) {
    if (!list->empty()) text += fmt::format("  {:8} {}\n", name, join(*list, " "));
  }
  constexpr std::size_t most_named = 16;
  std::vector<std::string> wrong = decimals(fault.wrong_results);
  if (wrong.size() > most_named) {
    wrong.resize(most_named);
    wrong.emplace_back("...");
  }
  if (fault.results.size() > 1) text += fmt::format("  wrong at {}\n", join(wrong, ", "));
  if (!fault.what.empty())
    text += fmt::format("  {}{}{}\n", fault.place, fault.place.empty() ? "" : ": ", fault.what);
  return text;
}

}  // namespace

Options code_options(bool with_types) {
  Options options{
      {"--call", "EXPR",
       "C, C++, Rust: compile this call on the keys x, their number n and the payloads p"},
      {"--cflags", "FLAGS", "With --call: for clang or rustc"},
      {"--key-bits", "B", "With --call: only keys from 0 to 2^B - 1 count"}};
  if (!with_types) return options;
  return options + Options{{"--type", "TYPE",
                            "With --call: int8 to uint64, float32 or float64 (default: int32)"},
                           {"--payload", "TYPE", "With --call: the type of p"}};
}

std::optional<CodeOptions> read_code_options(const Arguments& arguments) {
  if (!arguments.has("--call")) {
    for (const Option& option : code_options(!arguments.has("--to"))) {
      if (arguments.has(option.name)) fail("{} goes with --call", option.name);
    }
    return std::nullopt;
  }
  for (const char* name : {"--from", "--base", "--function", "--redundant"}) {
    if (arguments.has(name)) fail("{} does not go with --call", name);
  }
  CodeOptions code{.call = arguments.text("--call").value_or(""),
                   .payload = arguments.text("--payload").value_or(""),
                   .flags = arguments.text("--cflags").value_or(""),
                   .key_bits = arguments.number("--key-bits")};
  code.type = arguments.text("--type").value_or(code.type);
  const std::string sizes = arguments.text("--inputs").value_or("0");
  if (const std::size_t dash = sizes.find('-'); dash != npos) {
    code.inputs = parse_unsigned(sizes.substr(0, dash)).value_or(0);
    code.most_inputs = parse_unsigned(sizes.substr(dash + 1)).value_or(0);
  } else {
    code.inputs = arguments.number("--inputs").value_or(0);
  }
  return code;
}

Network load_call(const std::string& file, const CodeOptions& code, const Arguments& arguments) {
  std::optional<Network> network;
  with_progress(read_verify_options(arguments), [&](const VerifyOptions& watched) {
    network = load_code(file, code, read_property(arguments), watched);
  });
  return std::move(network).value();
}

Exit verify_call(const std::string& file, const CodeOptions& code, const Arguments& arguments,
                 const VerifyOptions& options) {
  CodeVerdict found;
  with_progress(options, [&](const VerifyOptions& watched) {
    found = verify_code(file, code, read_property(arguments), watched);
  });
  const std::size_t least = found.outcome == Outcome::proved ? code.inputs : found.inputs;
  if (arguments.has("--json")) {
    JsonLine line = verdict_json(file, found);
    line.text("call", code.call)
        .text("type", code.type)
        .number("least_inputs", least)
        .number("inputs", found.inputs);
    if (!found.compiler.empty()) line.text("compiler", found.compiler);
    if (found.comparators) line.number("comparators", *found.comparators);
    if (found.fault) line.raw("fault", fault_json(*found.fault));
    print(line);
    return exit_code(found);
  }
  const std::string sizes =
      least == found.inputs ? std::to_string(least) : fmt::format("{} to {}", least, found.inputs);
  Verdict bare = static_cast<const Verdict&>(found);
  bare.assumptions.clear();
  std::string text =
      verdict_text(fmt::format("{}: {} on {} {}", file, code.call, sizes, code.type), bare);
  if (found.fault) text += fault_text(*found.fault);
  for (const std::string& assumption : found.assumptions)
    text += fmt::format("  assumed: {}\n", assumption);
  if (!found.compiler.empty()) text += fmt::format("  compiled by {}\n", found.compiler);
  print(text);
  return exit_code(found);
}

}  // namespace weft::cli
