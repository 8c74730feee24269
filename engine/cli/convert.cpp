#include "engine/cli/build_options.hpp"
#include "engine/cli/terminal.hpp"
#include "engine/cli/verdicts.hpp"
#include "engine/io/formats.hpp"
#include "engine/model/question.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"
#include "engine/verify/designer/remark.hpp"

namespace weft::cli {
namespace {

Exit run_convert(const Arguments& arguments) {
  const auto format = arguments.text("--to");
  if (!format) fail("--to is required (see weft convert --help)");
  WriteOptions options{.format = *format == "circuit" ? "weft" : *format,
                       .expand = arguments.has("--expand"),
                       .name = arguments.text("--name").value_or(""),
                       .registers = arguments.has("--registers"),
                       .type = arguments.text("--type").value_or(""),
                       .descending = arguments.has("--descending"),
                       .payload = arguments.text("--payload").value_or(""),
                       .valid = arguments.has("--valid")};
  const bool is_code = is_code_format(options.format);
  // With a call they are the types of its arguments too, so a format that has no types is no error.
  if (arguments.has("--call") && !is_among(options.format, "c cpp")) options.type.clear();
  if (arguments.has("--call") && !is_among(options.format, "c cpp verilog"))
    options.payload.clear();
  Model model = load_model(arguments.operands[0], arguments);
  if (const auto property = read_property(arguments)) {
    std::visit([&](auto& held) { held.notes.property = Question(held, property).property(); },
               model);
  }
  if (*format == "circuit" || arguments.has("--gates"))
    model = to_circuit(model, read_gates(arguments).value_or(Gates::threshold));
  if (is_code) {
    with_progress(read_verify_options(arguments), [&](const VerifyOptions& watched) {
      const Remark remark = remark_on(model, watched);
      if (InterruptGuard::interrupted()) fail("interrupted");
      if (remark.warns) report("warning: " + remark.text);
      options.remark = remark.text;
    });
  }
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
              {"--type", "TYPE",
               "c, cpp: int8 to uint64, float32 or float64, without branches and with NaN last"},
              {"--descending", "", "c, cpp, verilog: largest first"},
              {"--payload", "TYPE", "c, cpp, verilog: a value of this type moves with each key"},
              {"--registers", "", "verilog: a register after each layer"},
              {"--valid", "", "With --registers: a valid bit, and a reset that clears it"},
              {"--time-limit", "SECONDS", "For the proof that code is marked with (default: 5)"}} +
          reading_options(/*with_types=*/false),
      {"weft convert examples/sort4.cn --to c --property median",
       "weft convert examples/sort4.cn --to verilog --registers -o sort4.v",
       "weft convert examples/sort4.cn --to circuit --gates majority"},
      run_convert};
}

}  // namespace weft::cli
