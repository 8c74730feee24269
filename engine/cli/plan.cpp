#include "engine/construct/plan.hpp"

#include <fmt/format.h>

#include <cmath>

#include "engine/cli/build_options.hpp"
#include "engine/cli/common.hpp"
#include "engine/cli/plan_pipeline.hpp"
#include "engine/cli/terminal.hpp"
#include "engine/construct/catalogue.hpp"

namespace weft::cli {
namespace {

std::string json_of(const Plan& plan, const Candidate& candidate) {
  JsonLine line;
  line.text("name", candidate.name);
  if (!candidate.design) return line.number("needs_arity", candidate.arity).object();
  line.number("arity", candidate.arity)
      .number("depth", candidate.cost.depth)
      .number("size", candidate.cost.size)
      .raw("exact_depth", plan.is_depth_exact(candidate) ? "true" : "false")
      .raw("exact_size", candidate.measured ? "true" : "false");
  if (!candidate.design->remark.empty()) line.text("remark", candidate.design->remark);
  return line.object();
}

void print_json(const Plan& plan, double log_squared) {
  std::vector<std::string> candidates;
  for (const Candidate& candidate : plan.candidates())
    candidates.push_back(json_of(plan, candidate));
  std::vector<std::string> steps;
  for (const Step& step : plan.design().steps) {
    steps.push_back(JsonLine()
                        .text("step", step.what)
                        .number("depth", step.cost.depth)
                        .text("bound", step.bound)
                        .object());
  }
  print(JsonLine()
            .text("property", plan.property().name())
            .text("chosen", plan.chosen().name)
            .number("depth", plan.chosen().cost.depth)
            .number("size", plan.chosen().cost.size)
            .number("lower_bound", plan.depth_lower_bound())
            .real("two_log_squared", 2 * log_squared)
            .real("four_log_squared", 4 * log_squared)
            .raw("steps", json_list(steps))
            .raw("constructions", json_list(candidates)));
}

std::string row_of(const Plan& plan, const Candidate& candidate) {
  if (!candidate.design)
    return fmt::format("  {:<20}needs k >= {}\n", candidate.name, candidate.arity);
  const auto figure = [](std::uint64_t value, bool exact) {
    return fmt::format("{}{}", exact ? "" : "<= ", value);
  };
  return fmt::format(
      "{} {:<20}{:>10}{:>12}{:>24}{}\n", &candidate == &plan.chosen() ? '*' : ' ', candidate.name,
      candidate.arity, figure(candidate.cost.depth, plan.is_depth_exact(candidate)),
      figure(candidate.cost.size, candidate.measured),
      candidate.design->remark.find("finished") != std::string::npos ? "  (finished by multiway)"
                                                                     : "");
}

void print_text(const Plan& plan, double log_squared) {
  std::string text =
      fmt::format("  {:<20}{:>10}{:>12}{:>24}\n", "construction", "k", "depth", "comparators");
  for (const Candidate& candidate : plan.candidates()) text += row_of(plan, candidate);
  text += fmt::format("\nSteps of {}, with the depth so far:\n", plan.chosen().name);
  std::uint64_t depth = 0;
  for (const Step& step : plan.design().steps) {
    depth += step.cost.depth;
    text += fmt::format("{:>6}  {}{}{}\n", depth, step.what, step.bound.empty() ? "" : " -> ",
                        step.bound);
  }
  if (depth != plan.chosen().cost.depth) {
    text += fmt::format("{:>6}  drop what is empty or unneeded, and pack the rest\n",
                        plan.chosen().cost.depth);
  }
  if (!plan.design().remark.empty()) text += fmt::format("Note: {}.\n", plan.design().remark);
  print(text + fmt::format("\nDepth: lower bound {}; 2 log_k^2 n = {:.1f}; 4 log_k^2 n = {:.1f}\n",
                           plan.depth_lower_bound(), 2 * log_squared, 4 * log_squared));
}

Exit run_plan(const Arguments& arguments) {
  if (arguments.operands[0] == "sub-log-squared") return plan_pipeline(arguments);
  const BuildOptions options = read_build_options(arguments);
  const Plan plan(arguments.operands[0], options, /*compare=*/true);
  const double log_squared =
      std::pow(std::log(options.inputs) / std::log(options.arity.value_or(plan.chosen().arity)), 2);
  (arguments.has("--json") ? print_json : print_text)(plan, log_squared);
  return success;
}

}  // namespace

Command plan_command() {
  return {"plan",
          "Compare the depth and size of the constructions, without building",
          "KIND",
          wrapped(kind_names()),
          construction_options() + Options{json_option()},
          {"weft plan sorter -n 1e6 -k 64", "weft plan hypercube-majority -n 100001 -k 1024",
           "weft plan sub-log-squared -n 2^1000"},
          run_plan,
          kind_names()};
}

}  // namespace weft::cli
