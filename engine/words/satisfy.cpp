#include "engine/words/satisfy.hpp"

#include <algorithm>
#include <unordered_map>

#include "engine/verify/sat/solver.hpp"
#include "engine/words/bits.hpp"

namespace weft::words {
namespace {

// A gate becomes a variable of the solver, with its clauses.
constexpr std::uint64_t bytes_for_each_gate = 1500;

class Translation {
 public:
  Translation(const Graph& graph, const Word& goal, std::span<const unsigned> free_bits)
      : graph_(graph), free_bits_(free_bits), cone_(graph.cone({&goal, 1})) {}

  Circuit circuit(const Limits& limits) const {
    std::size_t inputs = 1;
    for (const Index index : cone_) inputs += own_inputs(graph_[index]);
    if (bytes_for_each_gate * (inputs + cone_.size()) > limits.memory) throw Undecided{};
    CircuitBuilder builder(inputs, limits.control.poller());
    std::unordered_map<Index, Gates> made;
    weft::Node next = 0;
    for (const Index index : cone_) {
      const Node& node = graph_[index];
      Gates bits(node.width, false_node);
      std::vector<const Gates*> operands;
      for (const Index operand : node.reads()) operands.push_back(&made.at(operand));
      for (unsigned i = 0; i < node.width && operands.empty(); ++i)
        bits[i] = i < own_inputs(node)                                      ? next + i
                  : node.op == Op::constant && (node.value() >> i & 1) != 0 ? true_node
                                                                            : false_node;
      made[index] = operands.empty() ? bits : in_gates(builder, node, operands, next);
      next += own_inputs(node);
      if (bytes_for_each_gate * builder.size() > limits.memory) throw Undecided{};
    }
    return builder.finish(made.at(cone_.back())[0]);
  }

  Assignment assignment(const Bits& bits) const {
    Assignment found{std::vector<std::uint64_t>(graph_.inputs())};
    std::size_t next = 0;
    for (const Index index : cone_) {
      const Node& node = graph_[index];
      std::uint64_t value = 0;
      for (unsigned i = 0; i < own_inputs(node); ++i)
        value |= std::uint64_t{bits[next++] == '1' ? 1U : 0U} << i;
      if (node.op != Op::input && node.op != Op::unknown) continue;
      std::vector<std::uint64_t>& list = node.op == Op::input ? found.inputs : found.unknowns;
      list.resize(std::max<std::size_t>(list.size(), node.value() + 1));
      list[node.value()] = value;
    }
    return found;
  }

 private:
  unsigned own_inputs(const Node& node) const {
    if (node.op == Op::input && node.value() < free_bits_.size())
      return std::min<unsigned>(node.width, free_bits_[node.value()]);
    if (node.op == Op::input || node.op == Op::unknown) return node.width;
    return node.op == Op::float_min || node.op == Op::float_max ? 1 : 0;
  }

  const Graph& graph_;
  const std::span<const unsigned> free_bits_;
  const std::vector<Index> cone_;
};

}  // namespace

Answer satisfy(const Graph& graph, const Word& goal, const Limits& limits, double seconds,
               std::span<const unsigned> free_bits) {
  if (goal.is_constant())
    return {goal.is(0) ? Answer::never : Answer::sometimes,
            {std::vector<std::uint64_t>(graph.inputs())}};
  const auto solve = [&]() -> Answer {
    const Translation translation(graph, goal, free_bits);
    const Circuit circuit = translation.circuit(limits);
    if (circuit.outputs()[0] == false_node) return {Answer::never};
    Solver solver(Formula(circuit, limits.control.poller()), limits.control, limits.memory / 3);
    const std::optional<Fault> answer = solver.run(circuit.inputs(), seconds);
    if (!answer) return {Answer::open};
    const Fault& bits = *answer;
    return bits ? Answer{Answer::sometimes, translation.assignment(*bits)} : Answer{Answer::never};
  };
  return unless_undecided(solve).value_or(Answer{Answer::open});
}

}  // namespace weft::words
