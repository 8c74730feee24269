#include "engine/cli/build_options.hpp"
#include "engine/cli/common.hpp"
#include "engine/support/fail.hpp"

namespace weft::cli {
namespace {

Exit run(const Arguments& arguments) {
  const auto format = arguments.text("--to");
  if (!format) fail("--to is required");
  Model model = load_model(arguments.operands[0], arguments);
  model = to_circuit(model, read_gates(arguments).value_or(Gates::threshold));
  save(model, arguments.text("--output").value_or("-"));
  return success;
}

}  // namespace

Command convert_command() {
  return {
      "convert",
      "Write a network or circuit in another form",
      "FILE",
      "A network or circuit; - is standard input",
      Options{{"--to", "FORMAT", "circuit"}, gates_option(), output_option()} + reading_options(),
      {"weft convert examples/sort4.cn --to circuit --gates majority"},
      run};
}

}  // namespace weft::cli
