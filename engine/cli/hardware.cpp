#include "engine/cli/hardware.hpp"

#include <algorithm>
#include <filesystem>

#include "engine/cli/common.hpp"
#include "engine/cli/terminal.hpp"
#include "engine/cli/verdicts.hpp"
#include "engine/hardware/hardware.hpp"
#include "engine/hardware/testbench.hpp"
#include "engine/io/input_file.hpp"
#include "engine/io/output_file.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft::cli {
namespace {

using hardware::Field;
using hardware::Levels;

class ReportPrinter {
 public:
  ReportPrinter(const hardware::Report& report, JsonLine& line, std::string& text)
      : report_(report),
        netlist_(report.netlist),
        layout_(report.layout.value()),
        line_(line),
        text_(text) {}

  void add_trace(const hardware::Trace& trace) {
    std::vector<std::string> cycles;
    const std::size_t last = trace.inputs.size() - 1;
    for (std::size_t cycle = 0, first = 0; cycle <= last; ++cycle) {
      const auto [words, json] = by_port(layout_.keys, layout_.payloads, trace.inputs[cycle]);
      cycles.push_back(json);
      if (cycle < last && trace.inputs[cycle + 1] == trace.inputs[cycle]) continue;
      const std::string when = last == 0        ? "keys"
                               : first == cycle ? fmt::format("cycle {}", cycle)
                                                : fmt::format("cycles {}-{}", first, cycle);
      text_ += fmt::format("  {:{}} {}\n", when, last == 0 ? 8 : 13, words);
      first = cycle + 1;
    }
    const auto [words, json] = by_port(layout_.results, layout_.payload_results, trace.outputs);
    text_ += fmt::format("  {:{}} {}\n", last == 0 ? "result" : fmt::format("result in {}", last),
                         last == 0 ? 8 : 13, words);
    constexpr std::size_t most_named = 16;
    std::vector<std::string> wrong = decimals(trace.wrong);
    if (wrong.size() > most_named)
      wrong.erase(std::fill_n(wrong.begin() + most_named, 1, "..."), wrong.end());
    if (last > 0 || layout_.results.size() > 1)
      text_ +=
          fmt::format("  wrong{}{}\n", layout_.results.size() > 1 ? " at " + join(wrong, ", ") : "",
                      last > 0 ? fmt::format(" for the keys of cycle {}", trace.key_cycle) : "");
    JsonLine fault;
    fault.raw("cycles", json_list(cycles))
        .number("key_cycle", trace.key_cycle)
        .raw("results", json)
        .raw("wrong_results", json_list(decimals(trace.wrong)));
    if (!trace.what.empty()) {
      fault.text("what", trace.what);
      text_ += fmt::format("  {}\n", trace.what);
    }
    line_.raw("fault", fault.object());
    if (const auto cycles_held = report_.right_if_held) {
      line_.number("right_if_held", *cycles_held);
      text_ +=
          fmt::format("  but it is right where its inputs are held for {} cycles\n", *cycles_held);
    }
  }

  void add_scope() {
    const auto names = [&](std::string_view key, const std::vector<Field>& fields) {
      std::string list = layout_.names_of(netlist_, fields);
      if (!list.empty()) line_.text(key, list);
      return list;
    };
    const std::string type =
        layout_.is_vote ? fmt::format("uint{}", layout_.keys[0].width) : layout_.type.name();
    line_.text("type", type).number("inputs", layout_.keys.size());
    const std::string in = names("in", layout_.keys), out = names("out", layout_.results);
    text_ += fmt::format("  checked {} {} from {} to {}", layout_.keys.size(), type, in, out);
    if (layout_.is_vote && layout_.keys[0].width > 1) text_ += ", bit by bit";
    if (layout_.payload_type) {
      const std::string first = names("payload_in", layout_.payloads);
      text_ += fmt::format(", and payloads from {} to {}", first,
                           names("payload_out", layout_.payload_results));
    }
    if (report_.latency) line_.number("latency", *report_.latency);
    if (report_.latency > 0) text_ += fmt::format(", with latency {}", report_.latency.value_or(0));
    if (report_.comparators) line_.number("comparators", *report_.comparators);
    line_.text("compiler", netlist_.tools);
    std::vector<std::string> parameters;
    for (const auto& [name, value] : netlist_.parameters)
      parameters.push_back(fmt::format("{} = {}", name, value));
    text_ += fmt::format("\n  read by {}{}{}", netlist_.tools, parameters.empty() ? "" : ", with ",
                         join(parameters, ", "));
    if (!report_.simulation.empty()) line_.text("simulation", report_.simulation);
    text_ += report_.simulation.empty() ? "\n" : fmt::format("; {}\n", report_.simulation);
    std::vector<std::string> others;
    for (const std::uint32_t port : layout_.unchecked) others.push_back(netlist_.ports[port].name);
    if (others.empty()) return;
    line_.text("unchecked", join(others, ", "));
    text_ += fmt::format("  not checked: {}\n", join(others, ", "));
  }

 private:
  // In words and as JSON. A vote is in binary, with its highest bit first.
  std::pair<std::string, std::string> by_port(const std::vector<Field>& keys,
                                              const std::vector<Field>& payloads,
                                              const std::vector<Levels>& values) const {
    std::map<std::uint32_t, std::vector<std::string>> texts;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const Levels& own = values[i];
      const cells::KeyType& type = i < keys.size() ? layout_.type : layout_.payload_type.value();
      texts[(i < keys.size() ? keys[i] : payloads[i - keys.size()]).port].push_back(
          layout_.is_vote ? std::string(own.rbegin(), own.rend())
          : own[0] == 'x' ? "x"
                          : type.text(hardware::number_of(own)));
    }
    std::vector<std::string> words;
    JsonLine json;
    for (auto& [port, own] : texts) {
      words.push_back(fmt::format("{} = {}", netlist_.ports[port].name, join(own, " ")));
      for (std::string& text : own) text = json_string(text);
      json.raw(netlist_.ports[port].name, json_list(own));
    }
    return {join(words, ", "), json.object()};
  }

  const hardware::Report& report_;
  const rtl::Netlist& netlist_;
  const hardware::Layout& layout_;
  JsonLine& line_;
  std::string& text_;
};

void report_warnings(const rtl::Netlist& netlist) {
  constexpr std::size_t most_shown = 5;
  for (const std::string& warning :
       std::span(netlist.warnings).first(std::min(most_shown, netlist.warnings.size())))
    report(warning);
  if (netlist.warnings.size() > most_shown)
    report(fmt::format("and {} more warnings", netlist.warnings.size() - most_shown));
}

}  // namespace

Options hardware_options() {
  return {
      {"--top", "MODULE", "Verilog, VHDL: the module or entity to check"},
      {"--set",
       "NAME=VALUE",
       "Verilog, VHDL: set a parameter, or hold an input; may be repeated",
       "",
       {},
       /*repeats=*/true},
      {"--in", "PORTS", "Verilog, VHDL: the ports of the keys, as a,b,c or data[7:0],data[15:8]"},
      {"--out", "PORTS", "Verilog, VHDL: the ports of the results"},
      {"--payload-in", "PORTS", "Verilog, VHDL: the ports of the values that move with the keys"},
      {"--payload-out", "PORTS", "Verilog, VHDL: the ports where those come out"}};
}

Options hardware_verdict_options() {
  return {{"--trace", "FILE",
           "Verilog, VHDL: write a refutation as a testbench (.v, .vhd) or a waveform (.vcd)"},
          {"--no-simulation", "",
           "Verilog, VHDL: trust the netlist, and run no simulator on the source"}};
}

hardware::Options read_hardware_options(std::vector<std::string> files,
                                        const Arguments& arguments) {
  for (const char* name : {"--call", "--function", "--key-bits", "--base"}) {
    if (arguments.has(name)) fail("{}: {} is not for Verilog or VHDL (see --top)", files[0], name);
  }
  const auto text = [&](const char* name) { return arguments.text(name).value_or(""); };
  const bool are_types_for_output = arguments.has("--to");
  // GCC 12 destroys an inner aggregate twice if a later member throws.
  const auto inputs = arguments.number("--inputs");
  const std::optional<Property> property = read_property(arguments);
  hardware::Options options{{std::move(files), text("--top"), {}, text("--cflags")},
                            are_types_for_output ? "" : text("--type"),
                            are_types_for_output ? "" : text("--payload"),
                            text("--in"),
                            text("--out"),
                            text("--payload-in"),
                            text("--payload-out"),
                            inputs,
                            property,
                            !arguments.has("--no-simulation")};
  const std::string settings = text("--set");
  for (const std::string_view setting :
       arguments.has("--set") ? split(settings, ',') : std::vector<std::string_view>()) {
    const std::size_t equals = setting.find('=');
    if (equals == npos) fail("--set takes NAME=VALUE, not {}", quote(setting));
    options.request.settings.emplace_back(trim(setting.substr(0, equals)),
                                          trim(setting.substr(equals + 1)));
  }
  return options;
}

void refuse_hardware_options(const std::string& file, const Arguments& arguments,
                             const Options& options) {
  for (const Option& option : options) {
    if (!arguments.has(option.name)) continue;
    const InputFile is_there(file);
    fail("{}: {} is for a file of Verilog or VHDL, whose name ends in .v, .sv, .vhd or .vhdl", file,
         option.name);
  }
}

Exit verify_hardware(const std::vector<std::string>& files, const Arguments& arguments,
                     const VerifyOptions& options) {
  const hardware::Options asked = read_hardware_options(files, arguments);
  const std::optional<std::string> trace_path = arguments.text("--trace");
  if (trace_path) hardware::check_trace_path(*trace_path);
  for (const std::string& file : files) {
    if (std::error_code ignored;
        trace_path && std::filesystem::equivalent(*trace_path, file, ignored))
      fail("--trace would replace {}", file);
  }
  hardware::Report found;
  with_progress(options, [&](const VerifyOptions& watched) {
    found = hardware::verify_design(asked, watched);
  });
  report_warnings(found.netlist);
  const auto named =
      std::ranges::find(files, lower_case(found.netlist.top), [](const std::string& file) {
        return lower_case(std::filesystem::path(file).stem().string());
      });
  const std::string& label = named != files.end() ? *named : files[0];
  JsonLine line = verdict_json(label, found.verdict);
  Verdict head = found.verdict;
  head.assumptions.clear();
  std::string text = verdict_text(found.layout ? label + ": " + found.netlist.top : label, head);
  if (found.layout) {
    line.text("top", found.netlist.top);
    ReportPrinter printer(found, line, text);
    if (found.trace) printer.add_trace(*found.trace);
    for (const std::string& assumption : found.verdict.assumptions)
      text += fmt::format("  assumed: {}\n", assumption);
    printer.add_scope();
  }
  arguments.has("--json") ? print(line) : print(text);
  if (trace_path && found.trace) {
    const std::string written =
        hardware::trace_text(*trace_path, found.netlist, found.layout.value(), *found.trace);
    OutputFile file(*trace_path);
    file.write(written);
    file.commit();
  }
  return exit_code(found.verdict);
}

}  // namespace weft::cli
