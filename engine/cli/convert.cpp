#include "engine/cli/build_options.hpp"
#include "engine/cli/terminal.hpp"
#include "engine/cli/verdicts.hpp"
#include "engine/io/formats.hpp"
#include "engine/model/question.hpp"
#include "engine/support/fail.hpp"

namespace weft::cli {
namespace {

// Code outlives the file that it came from, so it says what is known of it.
std::string checked_remark(const Model& model, const Arguments& arguments) {
  const auto* circuit = std::get_if<Circuit>(&model);
  if (circuit != nullptr && circuit->outputs().size() != 1) return "not verified";
  VerifyOptions options = read_verify_options(arguments);
  options.time_limit = options.time_limit.value_or(5);
  const Verdict verdict = verify_model(model, std::nullopt, options);
  const std::string property = verdict.property.name();
  if (verdict.outcome == Outcome::proved) return fmt::format("'{}' is proved", property);
  const std::string remark =
      verdict.counterexample
          ? fmt::format("'{}' is REFUTED by the input {}", property, verdict.counterexample->input)
          : fmt::format("'{}' is NOT PROVED: {}", property, verdict.reason);
  report("warning: " + remark);
  return remark;
}

Exit run_convert(const Arguments& arguments) {
  const auto format = arguments.text("--to");
  if (!format) fail("--to is required (see weft convert --help)");
  WriteOptions options{.format = *format == "circuit" ? "weft" : *format,
                       .expand = arguments.has("--expand"),
                       .name = arguments.text("--name").value_or(""),
                       .registers = arguments.has("--registers")};
  const bool is_code = is_code_format(options.format);
  Model model = load_model(arguments.operands[0], arguments);
  if (const auto property = read_property(arguments)) {
    std::visit([&](auto& held) { held.notes.property = Question(held, property).property(); },
               model);
  }
  if (*format == "circuit" || arguments.has("--gates"))
    model = to_circuit(model, read_gates(arguments).value_or(Gates::threshold));
  if (is_code) options.remark = checked_remark(model, arguments);
  save(model, arguments.text("--output").value_or("-"), options);
  return success;
}

}  // namespace

Command convert_command() {
  std::vector<std::string> formats = writable_formats();
  formats.insert(formats.begin() + 1, "circuit");
  return {
      "convert",
      "Write a network or circuit in another format, or as code",
      "FILE",
      "A network or circuit; - is standard input",
      Options{{"--to", "FORMAT", wrapped(formats), "", formats},
              output_option(),
              property_option(),
              gates_option(),
              {"--expand", "", "Spell k-sorters out in 2-sorters"},
              {"--name", "NAME", "Of the function or module"},
              {"--registers", "", "verilog: a register after each layer"},
              {"--time-limit", "SECONDS", "For the proof that code is marked with (default: 5)"}} +
          reading_options(),
      {"weft convert examples/sort4.cn --to c --property median",
       "weft convert examples/sort4.cn --to verilog --registers -o sort4.v",
       "weft convert examples/sort4.cn --to circuit --gates majority"},
      run_convert};
}

}  // namespace weft::cli
