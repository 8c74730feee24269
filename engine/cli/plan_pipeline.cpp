#include "engine/cli/plan_pipeline.hpp"

#include <cmath>

#include "engine/cli/common.hpp"
#include "engine/cli/terminal.hpp"
#include "engine/construct/circuits/approx_majority.hpp"
#include "engine/construct/circuits/asymptotic.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft::cli {
namespace {

// Reads 1000, 1e400 and 2^1e15.
double log2_of(const std::string& text) {
  const auto real = [](const std::string& part) {
    return Arguments{{}, {{"-n", part}}}.real("-n").value();
  };
  const std::size_t mark = text.find('^') != std::string::npos ? text.find('^') : text.find('e');
  double log2 = std::log2(real(text.substr(0, mark)));
  if (mark != std::string::npos) {
    const double exponent = real(text.substr(mark + 1));
    log2 = text[mark] == '^' ? log2 * exponent : log2 + exponent * std::log2(10);
  }
  if (!(log2 >= 0 && log2 <= 1e100)) fail("-n must be from 1 to 2^1e100, not {}", quote(text));
  return log2;
}

std::string power_of_two(double exponent) {
  return fmt::format("2^{}{}", exponent < 0 ? "-" : "", approximately(std::abs(exponent)));
}

}  // namespace

Exit plan_pipeline(const Arguments& arguments) {
  for (const auto& [name, value] : arguments.values) {
    if (name != "--inputs" && name != "--json")
      fail("the plan of sub-log-squared has the paper's parameters, so it does not take {}", name);
  }
  if (!arguments.has("--inputs")) fail("--inputs is required");
  const double log2_inputs = log2_of(arguments.values.at("--inputs"));
  constexpr std::string_view row = "{:<18}{:>12}{:>14}{:>12}{:>14}{:>14}\n";
  std::string table = fmt::format(row, "after", "inputs", "gates", "depth", "random bits", "error");
  std::vector<std::string> steps;
  std::string remarks;
  double log2_before = 0;
  for (const Stage& stage : papers_pipeline(log2_inputs)) {
    table +=
        fmt::format(row, stage.step, power_of_two(stage.log2_inputs), power_of_two(stage.log2_size),
                    approximately(stage.depth), approximately(stage.random_bits),
                    std::isinf(stage.log2_error) ? "0" : power_of_two(stage.log2_error));
    if (stage.is_vacuous) {
      remarks += fmt::format(
          "Step {} is vacuous: self-reduction needs k < n, but k = {} and n = {}.\n",
          steps.size() + 1, power_of_two(log2_before - 1), power_of_two(stage.log2_inputs));
    }
    log2_before = stage.log2_inputs;
    steps.push_back(JsonLine()
                        .text("step", stage.step)
                        .real("log2_inputs", stage.log2_inputs)
                        .real("log2_size", stage.log2_size)
                        .real("depth", stage.depth)
                        .real("random_bits", stage.random_bits)
                        .real("log2_error", stage.log2_error)
                        .raw("vacuous", stage.is_vacuous ? "true" : "false")
                        .object());
  }
  if (arguments.has("--json")) {
    print(JsonLine()
              .raw("steps", json_list(steps))
              .real("batcher_depth", batcher_depth(log2_inputs)));
  } else {
    print(table + fmt::format("\n{}Batcher's network on these inputs has depth {}.\n", remarks,
                              approximately(batcher_depth(log2_inputs))));
  }
  return success;
}

}  // namespace weft::cli
