#include "engine/model/circuit_builder.hpp"

#include <algorithm>
#include <bit>

#include "engine/support/integers.hpp"
#include "engine/support/random.hpp"

namespace weft {

std::uint32_t& CircuitBuilder::slot_for(const Circuit::Gate& gate) {
  std::uint64_t hash = mix(gate.threshold);
  for (const Node node : gate.inputs) hash = (hash ^ node) * 0x9E3779B97F4A7C15;
  for (hash = mix(hash);; ++hash) {
    std::uint32_t& slot = slots_[hash & (slots_.size() - 1)];
    if (slot == 0) return slot;
    const Circuit::Gate held = circuit_.gate(slot - 1);
    if (held.threshold == gate.threshold && std::ranges::equal(held.inputs, gate.inputs))
      return slot;
  }
}

Node CircuitBuilder::gate(std::size_t threshold, std::span<const Node> inputs) {
  if (poll_ && (pins_since_poll_ += inputs.size()) > 0x10000) {
    pins_since_poll_ = 0;
    poll_();
  }
  pins_.clear();
  for (const Node node : inputs) {
    if (node == true_node && threshold > 0) --threshold;
    if (node < false_node) pins_.push_back(node);
  }
  if (threshold == 0) return true_node;
  if (threshold > pins_.size()) return false_node;
  std::ranges::sort(pins_);
  // A node decides alone if it meets the threshold and the others together do not. It then has
  // more than half of the pins, so it is the middle one.
  const Node middle = pins_[pins_.size() / 2];
  const auto copies = static_cast<std::size_t>(std::ranges::count(pins_, middle));
  if (copies >= threshold && pins_.size() - copies < threshold) return middle;

  if (2 * circuit_.size() >= slots_.size()) {
    slots_.assign(std::bit_ceil(2 * circuit_.size() + 1), 0);
    for (std::uint32_t index = 0; index < circuit_.size(); ++index) {
      if (!circuit_.is_inverter(index)) slot_for(circuit_.gate(index)) = index + 1;
    }
  }
  std::uint32_t& slot = slot_for({threshold, pins_});
  if (slot == 0) {
    circuit_.add_gate(threshold, pins_);
    slot = static_cast<std::uint32_t>(circuit_.size());
  }
  return static_cast<Node>(circuit_.inputs() + slot - 1);
}

Node CircuitBuilder::inverted(Node input) {
  if (input >= false_node) return input == true_node ? false_node : true_node;
  inverters_.resize(circuit_.inputs() + circuit_.size(), false_node);
  if (inverters_[input] == false_node) {
    inverters_[input] = circuit_.add_inverter(input);
    inverters_.push_back(input);
  }
  return inverters_[input];
}

std::vector<Node> CircuitBuilder::insert(const Circuit& circuit, std::vector<Node> inputs) {
  return map_gates(
      circuit, std::move(inputs),
      [&](std::size_t threshold, std::span<const Node> pins) { return gate(threshold, pins); },
      inverter());
}

Circuit CircuitBuilder::finish(std::span<const Node> outputs) const {
  const std::size_t n = circuit_.inputs();
  std::vector<bool> live(n + circuit_.size());
  const auto mark = [&](std::span<const Node> nodes) {
    for (const Node node : nodes) {
      if (node < false_node) live[node] = true;
    }
  };
  mark(outputs);
  for (std::size_t index = circuit_.size(); index-- > 0;) {
    if (live[n + index]) mark(circuit_.gate(index).inputs);
  }
  Circuit result(n);
  std::vector<Node> renamed = indices(n);
  map_gates(
      circuit_, indices(n),
      [&](std::size_t threshold, std::span<const Node> pins) {
        return renamed.emplace_back(live[renamed.size()] ? result.add_gate(threshold, pins)
                                                         : false_node);
      },
      [&](Node input) {
        return renamed.emplace_back(live[renamed.size()] ? result.add_inverter(input) : false_node);
      });
  for (const Node node : outputs) result.add_output(node < false_node ? renamed[node] : node);
  return result;
}

}  // namespace weft
