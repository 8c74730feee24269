#include "engine/cells/model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "engine/cells/judge.hpp"
#include "engine/cells/lift.hpp"
#include "engine/words/bits.hpp"

namespace weft::cells {

std::vector<std::string> assumptions_about(const KeyType& type) {
  if (type.kind == KeyType::floating)
    return {"no key is NaN, and the sign of a zero does not matter"};
  if (type.bits) return {fmt::format("the keys are from 0 to 2^{} - 1", *type.bits)};
  return {};
}

std::vector<std::string> assumptions_of(const Design& design) {
  std::vector<std::string> all = assumptions_about(design.type);
  all.insert(all.end(), design.assumptions.begin(), design.assumptions.end());
  return all;
}

Reading model_of(const Design& design, const std::optional<Property>& property,
                 const words::Limits& limits, const std::string& subject,
                 const Network* as_written) {
  const auto none = [&](const std::string& why) {
    return Reading{.error = fmt::format("{} is no network: {}", subject, why)};
  };
  const Expectation expected(design, property.value_or(default_property(design)));
  const Lifting lifting = lift(design, expected, limits);
  if (!lifting.open_hazards.empty()) {
    const Hazard& hazard = design.hazards[lifting.open_hazards[0]];
    return none(
        fmt::format("{}: it is not ruled out that {}", design.describe(hazard.place), hazard.what));
  }
  if (!lifting.lattice) return none(lifting.obstacle);
  Reading reading;
  std::optional<LiftedNetwork> lifted = as_network(*lifting.lattice, expected);
  if (lifted && as_written != nullptr && are_same(*lifting.lattice, *as_written, expected)) {
    reading.model = *as_written;
  } else if (lifted) {
    reading.model = std::move(lifted->network);
    if (!std::ranges::is_sorted(lifted->wire_of_input))
      reading.wire_of_input = lifted->wire_of_input;
    if (!reading.wire_of_input.empty() && expected.property.kind() == Property::Kind::merges)
      return none("only with its inputs in another order is it one");
  } else if (expected.count == 1 && !design.payload_type) {
    reading.model = as_circuit(*lifting.lattice, lifting.lattice->results, true);
  } else {
    return none("a value goes into several comparators");
  }
  Notes& notes = std::visit([](auto& held) -> Notes& { return held.notes; }, *reading.model);
  if (property || expected.property != Property::sorts()) notes.property = expected.property;
  notes.assumptions = assumptions_of(design);
  return reading;
}

std::optional<Circuit> circuit_of(const Design& design, const words::Limits& limits) {
  using words::Op;
  constexpr std::uint64_t bytes_for_each_gate = 200;
  const Word& result = design.results[0];
  CircuitBuilder builder(design.size(), limits.control.poller());
  std::unordered_map<words::Index, words::Gates> made;
  for (const words::Index index : design.graph.cone({&result, 1})) {
    const words::Node& node = design.graph[index];
    if (node.op == Op::unknown) return std::nullopt;
    words::Gates bits;
    std::vector<const words::Gates*> operands;
    for (const words::Index operand : node.reads()) operands.push_back(&made.at(operand));
    for (unsigned i = 0; i < node.width && operands.empty(); ++i)
      bits.push_back(node.op == Op::input           ? node.operands[0]
                     : (node.value() >> i & 1) != 0 ? true_node
                                                    : false_node);
    made[index] = operands.empty() ? bits : in_gates(builder, node, operands, false_node);
    if (bytes_for_each_gate * builder.size() > limits.memory)
      throw Undecided{"the circuit passes the memory budget (see --memory)"};
  }
  return builder.finish(!result.is_constant() ? made.at(result.node)[0]
                        : result.is(1)        ? true_node
                                              : false_node);
}

}  // namespace weft::cells
