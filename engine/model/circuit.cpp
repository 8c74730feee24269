#include "weft/circuit.hpp"

#include <algorithm>

#include "engine/model/limits.hpp"
#include "engine/support/fail.hpp"

namespace weft {

Circuit::Circuit(std::size_t inputs) : inputs_(inputs) { check_inputs(inputs); }

Node Circuit::add_gate(std::size_t threshold, std::span<const Node> inputs) {
  const auto node = static_cast<Node>(inputs_ + size());
  if (size() == max_gates)
    fail("the circuit has more than {} gates, which is the limit", max_gates);
  if (pins_.size() + inputs.size() > max_pins) {
    fail("the gates have more than {} inputs in all, which is the limit", max_pins);
  }
  if (threshold > max_pins) fail("threshold {} is past the limit of {}", threshold, max_pins);
  for (const Node input : inputs) {
    if (input == node) fail("gate {} (node {}) reads itself: a cycle", size(), node);
    if (input > node && input < false_node) {
      fail("gate {} (node {}) reads the later node {}: a forward reference or a cycle", size(),
           node, input);
    }
  }
  // `inputs` may be a gate of this circuit, which growing `pins_` would move.
  std::vector<Node> moved;
  if (pins_.size() + inputs.size() > pins_.capacity()) {
    moved.assign(inputs.begin(), inputs.end());
    inputs = moved;
  }
  for (const Node input : inputs) pins_.push_back(input);
  gate_starts_.push_back(static_cast<std::uint32_t>(pins_.size()));
  thresholds_.push_back(static_cast<std::uint32_t>(threshold));
  arity_ = std::max(arity_, inputs.size());
  return node;
}

Node Circuit::add_inverter(Node input) {
  const Node node = add_gate(1, {&input, 1});
  inverts_.resize(size());
  inverts_.back() = true;
  return node;
}

void Circuit::add_output(Node node) {
  if (node >= inputs_ + size() && node < false_node) {
    fail("output node {} does not exist: the circuit has {} nodes", node, inputs_ + size());
  }
  outputs_.push_back(node);
}

std::size_t Circuit::depth() const {
  std::vector<std::uint32_t> depths(inputs_ + size());
  const auto deepest = [&](std::span<const Node> nodes) {
    std::uint32_t most = 0;
    for (const Node node : nodes) most = std::max(most, node < false_node ? depths[node] : 0);
    return most;
  };
  for (std::size_t index = 0; index < size(); ++index) {
    depths[inputs_ + index] = (is_inverter(index) ? 0 : 1) + deepest(gate(index).inputs);
  }
  return deepest(outputs_);
}

}  // namespace weft
