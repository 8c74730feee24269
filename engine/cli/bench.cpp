#include <fmt/core.h>

#include "engine/cli/common.hpp"
#include "engine/cli/terminal.hpp"
#include "engine/verify/designer/throughput.hpp"

namespace weft::cli {
namespace {

Exit run_bench(const Arguments& arguments) {
  const std::string& file = arguments.operands[0];
  const Model model = load_model(file, arguments);
  const auto size =
      static_cast<double>(std::visit([](const auto& held) { return held.size(); }, model));
  std::string table =
      fmt::format("{:<8}{:<11}{:>12}{:>12}{:>15}\n", "isa", "kernel", "compile ms", "inputs/s",
                  std::holds_alternative<Network>(model) ? "comparators/s" : "gates/s");
  std::vector<std::string> rows;
  for (const Throughput& result :
       measure_throughput(model, arguments.real("--seconds").value_or(0.2))) {
    const std::string_view kernel = result.generated ? "generated" : "layer";
    table += fmt::format("{:<8}{:<11}{:>12.2f}{:>12.3g}{:>15.3g}\n", kernels::name(result.isa),
                         kernel, 1e3 * result.compile_seconds, result.inputs_per_second,
                         result.inputs_per_second * size);
    rows.push_back(JsonLine()
                       .text("isa", kernels::name(result.isa))
                       .text("kernel", kernel)
                       .real("compile_seconds", result.compile_seconds)
                       .real("inputs_per_second", result.inputs_per_second)
                       .real("gates_per_second", result.inputs_per_second * size)
                       .object());
  }
  arguments.has("--json") ? print(JsonLine().text("file", file).raw("kernels", json_list(rows)))
                          : print(table);
  return success;
}

}  // namespace

Command bench_command() {
  return {"bench",
          "Measure a network's or circuit's kernels on 0/1 inputs, on one thread",
          "FILE",
          "A network or circuit; - is standard input",
          Options{{"--seconds", "S", "Time for each kernel (default: 0.2)"}} + reading_options() +
              Options{json_option()},
          {"weft bench examples/sort4.cn"},
          run_bench};
}

}  // namespace weft::cli
