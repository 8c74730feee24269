#pragma once

#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "weft/circuit.hpp"

namespace weft {

/// Makes circuits without waste: it folds constants, shares equal gates and drops dead ones.
class CircuitBuilder {
 public:
  /// `poll` is called now and then, and may throw.
  explicit CircuitBuilder(std::size_t inputs, std::function<void()> poll = {})
      : circuit_(inputs), slots_(64), poll_(std::move(poll)) {}

  /// A node with the gate's value: an input, a constant or an old gate where one will do.
  Node gate(std::size_t threshold, std::span<const Node> inputs);
  Node gate(std::size_t threshold, std::initializer_list<Node> inputs) {
    return gate(threshold, std::span(inputs.begin(), inputs.size()));
  }
  Node inverted(Node input);
  /// More than half of the inputs.
  Node majority(std::span<const Node> inputs) { return gate(inputs.size() / 2 + 1, inputs); }
  /// For `map_gates`.
  auto inverter() {
    return [this](Node input) { return inverted(input); };
  }
  /// A copy of `circuit` on these inputs. Returns its outputs.
  std::vector<Node> insert(const Circuit& circuit, std::vector<Node> inputs);

  /// The gates so far, dead ones included.
  std::size_t size() const { return circuit_.size(); }
  Circuit finish(std::span<const Node> outputs) const;
  Circuit finish(Node output) const { return finish({&output, 1}); }

 private:
  std::uint32_t& slot_for(const Circuit::Gate& gate);

  Circuit circuit_;
  std::vector<std::uint32_t> slots_;  // a hash table of gates: 1 + the index, or 0
  std::vector<Node> inverters_;       // by node: its opposite, or false_node
  std::vector<Node> pins_;
  std::function<void()> poll_;
  std::size_t pins_since_poll_ = 0;
};

/// Calls make(threshold, inputs) for each gate in turn, with its inputs as the earlier calls
/// returned them, starting from `inputs`; and invert(input) for an inverter. Returns the outputs
/// likewise.
template <class Make, class Invert>
std::vector<Node> map_gates(const Circuit& circuit, std::vector<Node> inputs, Make make,
                            Invert invert) {
  std::vector<Node> nodes = std::move(inputs);
  std::vector<Node> mapped;
  const auto map = [&](std::span<const Node> old) {
    mapped.clear();
    for (const Node node : old) mapped.push_back(node < false_node ? nodes[node] : node);
  };
  for (std::size_t index = 0; index < circuit.size(); ++index) {
    map(circuit.gate(index).inputs);
    nodes.push_back(circuit.is_inverter(index) ? invert(mapped[0])
                                               : make(circuit.gate(index).threshold, mapped));
  }
  map(circuit.outputs());
  return mapped;
}

}  // namespace weft
