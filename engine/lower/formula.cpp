#include "engine/lower/formula.hpp"

#include <stdexcept>

#include "engine/lower/lower.hpp"
#include "engine/lower/violation.hpp"
#include "engine/model/evaluate.hpp"
#include "engine/model/gates.hpp"
#include "engine/support/integers.hpp"

namespace weft {
namespace {

using kernels::Op;

// Swapping two values of neighbouring ranks in the input swaps at most those two in the output. So
// if the selected wires are always right, no value ever crosses them, and one run shows the sides.
std::optional<Value> crosses_selection(Program& program, const Question& question,
                                       std::span<const Value> outputs) {
  const std::size_t n = question.inputs();
  const Property::Kind kind = question.property().kind();
  const bool selects = (question.is_vote() && kind != Property::Kind::approx_majority) ||
                       kind == Property::Kind::median;
  if (question.network() == nullptr || !selects) return std::nullopt;
  const std::size_t first = question.outputs().first;
  const std::size_t last = first + question.outputs().count - 1;
  const auto side = [&](std::size_t rank) { return rank < first ? 0U : rank <= last ? 1U : 2U; };

  const std::vector<Wire> ranks = evaluate(*question.network(), indices(n));
  if (side(ranks[first]) != 1 || side(ranks[last]) != 1) return std::nullopt;
  Value crosses = kernels::zeros;
  for (std::size_t wire = 0; wire < n; ++wire) {
    for (std::size_t selected = first; selected <= last && side(ranks[wire]) != 1; ++selected) {
      const auto [low, high] =
          side(ranks[wire]) == 0 ? std::pair(wire, selected) : std::pair(selected, wire);
      crosses = program.or_(crosses, program.and_not(outputs[low], outputs[high]));
    }
  }
  return crosses;
}

}  // namespace

std::vector<Value> Formula::lower_network(const Network& network, const Cut& cut,
                                          const kernels::Poll& poll) {
  std::vector<Value> values = input_values(network.inputs());
  for (const bool before : {true, false}) {
    for (std::size_t index = 0; index < network.size(); ++index) {
      if ((!cut.is_before.empty() && cut.is_before[index]) != before) continue;
      lower_in_pairs(program_, network.comparator(index), values, poll);
    }
    if (!before) break;
    for (const auto& [low, high] : cut.ordered)
      implications_.emplace_back(values[low], values[high]);
  }
  return values;
}

Formula::Formula(const Question& question, bool strict, const Cut& cut, const kernels::Poll& poll)
    : program_(question.inputs()) {
  const std::size_t n = question.inputs();
  const Network* network = question.network();
  const std::vector<Value> outputs =
      network != nullptr
          ? lower_network(*network, cut, poll)
          : lower(program_, in_and_or_gates(simplified(*question.circuit(), poll), poll),
                  input_values(n), poll);
  for (std::size_t wire = 1; wire < n && question.property().kind() == Property::Kind::merges;
       ++wire) {
    if (wire != question.property().first())
      implications_.emplace_back(Program::input(wire - 1), Program::input(wire));
  }
  // A network keeps the number of ones, and its outputs are closer to sorted than its inputs.
  std::vector<Value> sorted;
  const WeightTest weight_at_least = [&](std::size_t ones) {
    if (sorted.empty())
      lower_in_pairs(program_, indices(n), sorted = network != nullptr ? outputs : input_values(n),
                     poll);
    return sorted[n - ones];
  };
  const std::optional<Value> crossing =
      strict ? crosses_selection(program_, question, outputs) : std::nullopt;
  split_violation(crossing ? *crossing : violation(program_, question, outputs, weight_at_least));
}

Formula::Formula(const Circuit& circuit, const kernels::Poll& poll) : program_(circuit.inputs()) {
  program_.outputs = lower(program_, in_and_or_gates(simplified(circuit, poll), poll),
                           input_values(circuit.inputs()), poll);
}

// Takes apart the chain of ORs that gathers the inversions.
void Formula::split_violation(Value violation) {
  const std::vector<kernels::Operation>& operations = program_.operations;
  while (operations[violation].op == Op::or_ &&
         operations[operations[violation].operands[1]].op == Op::and_not) {
    program_.outputs.push_back(operations[violation].operands[1]);
    violation = operations[violation].operands[0];
  }
  program_.outputs.push_back(violation);
}

std::vector<int> Formula::violations() const {
  std::vector<int> literals;
  for (const Value term : program_.outputs) literals.push_back(literal(term));
  return literals;
}

// The last variable is always true.
int Formula::literal(Value value) const {
  const auto truth = static_cast<int>(variables());
  return value == kernels::ones    ? truth
         : value == kernels::zeros ? -truth
                                   : static_cast<int>(value - 1);
}

void Formula::for_each_clause(const std::function<void(std::span<const int>)>& visit) const {
  const auto clause = [&](std::initializer_list<int> literals) {
    visit({literals.begin(), literals.size()});
  };
  const std::vector<kernels::Operation>& operations = program_.operations;
  std::vector<bool> needed(operations.size());
  for (const Value term : program_.outputs) needed[term] = true;
  for (const auto& [low, high] : implications_) needed[low] = needed[high] = true;
  for (std::size_t value = operations.size(); value-- > 0;) {
    for (const Value operand : operations[value].reads())
      needed[operand] = needed[operand] || needed[value];
  }

  for (Value value = Program::input(program_.inputs); value < operations.size(); ++value) {
    if (!needed[value]) continue;
    const Op op = operations[value].op;
    // OR is AND with everything negated.
    const int sign = op == Op::or_ ? -1 : 1;
    const int x = sign * literal(value);
    const int a = sign * literal(operations[value].operands[0]);
    const int b = (op == Op::and_not ? -1 : sign) * literal(operations[value].operands[1]);
    if (op == Op::xor_) {
      for (const int s : {1, -1}) {
        clause({-x, s * a, s * b});
        clause({x, s * a, -s * b});
      }
    } else if (op == Op::and_ || op == Op::or_ || op == Op::and_not) {
      clause({-x, a});
      clause({-x, b});
      clause({x, -a, -b});
    } else {
      throw std::logic_error("an operation has no clauses");
    }
  }
  for (const auto& [low, high] : implications_) clause({-literal(low), literal(high)});
  clause({literal(kernels::ones)});
}

}  // namespace weft
