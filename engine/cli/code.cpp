#include "engine/cli/code.hpp"

#include <algorithm>

#include "engine/cli/hardware.hpp"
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
      {"--cflags", "FLAGS",
       "For clang or rustc; or -I and -D for Yosys, --std and --work for GHDL"},
      {"--key-bits", "B", "C, C++, Rust: only keys from 0 to 2^B - 1 count"}};
  if (!with_types) return options;
  return options + Options{{"--type", "TYPE",
                            "Of the keys in code or hardware, such as int8, uint64 or float32"},
                           {"--payload", "TYPE", "C, C++, Rust: the type of p"}};
}

sources::Task reading_task(const std::string& file, const Arguments& arguments) {
  if (!arguments.has("--from") && rtl::is_hardware(file)) {
    sources::Task task{.path = file, .reading = {}};
    task.limits = read_verify_options(arguments);
    task.hardware = read_hardware_options({file}, arguments);
    return task;
  }
  if (!file.empty()) refuse_hardware_options(file, arguments, hardware_options());
  CodeOptions code{.call = arguments.text("--call").value_or(""),
                   .flags = arguments.text("--cflags").value_or(""),
                   .key_bits = arguments.number("--key-bits")};
  if (arguments.has("--call") && trim(code.call).empty())
    fail("--call takes an expression, such as 'sort(x, n)'");
  if (arguments.has("--call") && arguments.has("--function"))
    fail("--function does not go with --call");
  if (arguments.has("--call") || !arguments.has("--to")) {
    code.type = arguments.text("--type").value_or("");
    code.payload = arguments.text("--payload").value_or("");
  }
  Arguments without_range = arguments;
  const std::string sizes = arguments.text("--inputs").value_or("");
  if (const std::size_t dash = sizes.find('-');
      dash != npos && parse_unsigned(sizes.substr(0, dash))) {
    code.inputs = parse_unsigned(sizes.substr(0, dash)).value_or(0);
    code.most_inputs = parse_unsigned(sizes.substr(dash + 1)).value_or(0);
    without_range.values.erase("--inputs");
  } else {
    code.inputs = arguments.number("--inputs").value_or(0);
  }
  return {file, read_options(without_range), code, read_verify_options(arguments)};
}

void add_reading(const sources::Finding& finding, JsonLine& line, std::string& text) {
  if (finding.is_code && !finding.call) {
    line.text("read_as_text", finding.why_text);
    text += fmt::format("  read as text, since {}\n", finding.why_text);
  }
  if (!finding.call || finding.call->compiler.empty()) return;
  const CodeVerdict& call = *finding.call;
  line.text("call", call.call)
      .text("type", call.type)
      .number("least_inputs", call.least_inputs)
      .number("inputs", call.inputs)
      .text("compiler", call.compiler);
  const Network* network = finding.model ? std::get_if<Network>(&*finding.model) : nullptr;
  if (network != nullptr || call.comparators)
    line.number("comparators", network != nullptr ? network->size() : call.comparators.value_or(0));
  if (call.fault) line.raw("fault", fault_json(*call.fault));
  constexpr std::size_t longest_call = 100;
  text +=
      fmt::format("  checked {}{} on {}{} {}, compiled by {}\n", cut_short(call.call, longest_call),
                  call.call.size() > longest_call ? "..." : "",
                  call.least_inputs < call.inputs ? fmt::format("{} to ", call.least_inputs) : "",
                  call.inputs, call.type, call.compiler);
}

Exit print_call(const std::string& file, const sources::Finding& finding,
                const Arguments& arguments) {
  const CodeVerdict& found = finding.call.value();
  JsonLine line = verdict_json(file, found);
  if (!finding.function.empty()) line.text("function", finding.function);
  Verdict bare = static_cast<const Verdict&>(found);
  bare.assumptions.clear();
  std::string text =
      verdict_text(finding.function.empty() ? file : file + ": " + finding.function, bare);
  if (found.fault) text += fault_text(*found.fault);
  for (const std::string& assumption : found.assumptions)
    text += fmt::format("  assumed: {}\n", assumption);
  add_reading(finding, line, text);
  arguments.has("--json") ? print(line) : print(text);
  return exit_code(found);
}

}  // namespace weft::cli
