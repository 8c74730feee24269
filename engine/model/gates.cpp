// Networks as circuits, and circuits in other gates.
#include "engine/model/gates.hpp"

#include <algorithm>
#include <cmath>

#include "engine/model/batcher.hpp"
#include "engine/model/limits.hpp"
#include "engine/model/rewrite.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/integers.hpp"
#include "engine/support/text.hpp"

namespace weft {
namespace {

std::size_t majority_size(std::size_t threshold, std::size_t inputs) {
  return 2 * std::max(threshold, inputs + 1 - threshold) - 1;
}

Node tree(CircuitBuilder& builder, std::size_t threshold, std::span<const Node> inputs) {
  if (inputs.size() == 1) return inputs[0];
  const Node low = tree(builder, threshold, inputs.first(inputs.size() / 2));
  return builder.gate(threshold,
                      {low, tree(builder, threshold, inputs.subspan(inputs.size() / 2))});
}

// The wires whose AND is the circuit's output, and what that computes. Where a network gathers
// values in any order, the AND is the least of them.
std::pair<Question::Outputs, Property> vote_of(const Network& network) {
  const Question own(network, std::nullopt);
  const Property::Kind kind = own.property().kind();
  if (kind == Property::Kind::median) return {own.outputs(), Property::majority()};
  if (kind == Property::Kind::top) return {own.outputs(), Property::threshold(own.outputs().count)};
  if (kind == Property::Kind::select)
    return {own.outputs(), Property::threshold(own.vote().least_for_one)};
  const Property property = own.is_vote() ? own.property() : Property::majority();
  return {Question(network, property).outputs(), property};
}

// Output i of a k-sorter is 1 when at least k - i of its inputs are. All k of them would take k^2
// pins, so the ones that nothing reads are never made.
Circuit from_network(const Network& network) {
  const auto [outputs, property] = vote_of(network);
  std::vector<bool> read(network.inputs());
  std::vector<bool> pin_is_read;  // last pin first
  std::fill_n(read.begin() + static_cast<std::ptrdiff_t>(outputs.first), outputs.count, true);
  double gates = 0;
  double pins = 0;
  for (std::size_t index = network.size(); index-- > 0;) {
    const std::span<const Wire> wires = network.comparator(index);
    for (std::size_t i = wires.size(); i-- > 0;) pin_is_read.push_back(read[wires[i]]);
    const auto count =
        static_cast<double>(std::ranges::count_if(wires, [&](Wire wire) { return read[wire]; }));
    for (const Wire wire : wires) read[wire] = count > 0;
    gates += count;
    pins += count * static_cast<double>(wires.size());
  }
  check_circuit_size("the circuit", gates, pins);

  CircuitBuilder builder(network.inputs());
  std::vector<Node> nodes = indices(network.inputs());
  std::vector<Node> inputs;
  for (std::size_t index = 0; index < network.size(); ++index) {
    const std::span<const Wire> wires = network.comparator(index);
    inputs.clear();
    for (const Wire wire : wires) inputs.push_back(nodes[wire]);
    for (std::size_t i = 0; i < wires.size(); ++i, pin_is_read.pop_back()) {
      if (pin_is_read.back()) nodes[wires[i]] = builder.gate(wires.size() - i, inputs);
    }
  }
  Circuit circuit =
      builder.finish(tree(builder, 2, std::span(nodes).subspan(outputs.first, outputs.count)));
  circuit.notes = network.notes;
  circuit.notes.property = property;
  return circuit;
}

Circuit in_majority_gates(const Circuit& simple) {
  Circuit result(simple.inputs());
  const auto padded = [&](std::size_t threshold, std::vector<Node> inputs) {
    pad_to_majority(inputs, threshold, majority_size(threshold, inputs.size()));
    return result.add_gate(inputs.size() / 2 + 1, inputs);
  };
  for (const Node output : map_gates(simple, indices(simple.inputs()), padded,
                                     [&](Node input) { return result.add_inverter(input); }))
    result.add_output(output);
  return result;
}

}  // namespace

Circuit simplified(const Circuit& circuit, const std::function<void()>& poll) {
  CircuitBuilder builder(circuit.inputs(), poll);
  return builder.finish(builder.insert(circuit, indices(circuit.inputs())));
}

// A threshold gate is one output of Batcher's network on its inputs.
Circuit in_and_or_gates(const Circuit& simple, const std::function<void()>& poll) {
  const auto is_tree = [](const Circuit::Gate& gate) {
    return gate.threshold == 1 || gate.threshold == gate.inputs.size();
  };
  double gates = 0;
  for (std::size_t index = 0; index < simple.size(); ++index) {
    const Circuit::Gate gate = simple.gate(index);
    if (index > 0 && std::ranges::equal(gate.inputs, simple.gate(index - 1).inputs)) continue;
    const auto k = static_cast<double>(gate.inputs.size());
    gates += is_tree(gate) ? k - 1 : k * (std::pow(std::log2(k) - 0.5, 2) + 2.75) / 2;
  }
  check_circuit_size("the circuit of AND and OR gates", gates, 2 * gates);

  CircuitBuilder builder(simple.inputs(), poll);
  std::vector<Node> unsorted;
  std::vector<Node> sorted;
  const auto spelled_out = [&](std::size_t threshold, const std::vector<Node>& inputs) {
    if (is_tree({threshold, inputs})) return tree(builder, threshold == 1 ? 1 : 2, inputs);
    if (inputs != unsorted) {
      sorted = unsorted = inputs;
      odd_even_merge_sort({0, sorted.size()}, [&](std::size_t low, std::size_t high, std::size_t) {
        const std::array pair{sorted[low], sorted[high]};
        sorted[low] = builder.gate(2, pair);
        sorted[high] = builder.gate(1, pair);
      });
    }
    return sorted[sorted.size() - threshold];
  };
  return builder.finish(
      map_gates(simple, indices(simple.inputs()), spelled_out, builder.inverter()));
}

Gates parse_gates(std::string_view text) {
  if (text == "threshold") return Gates::threshold;
  if (text == "majority") return Gates::majority;
  if (text == "and-or") return Gates::and_or;
  fail_unknown("kind of gates", text, {"threshold", "majority", "and-or"});
}

FanIns fan_ins(const Circuit& circuit) {
  FanIns widest;
  for (std::size_t index = 0; index < circuit.size(); ++index) {
    const Circuit::Gate gate = circuit.gate(index);
    const auto ones = static_cast<std::size_t>(std::ranges::count(gate.inputs, true_node));
    const std::size_t inputs =
        gate.inputs.size() - ones -
        static_cast<std::size_t>(std::ranges::count(gate.inputs, false_node));
    if (circuit.is_inverter(index) || gate.threshold <= ones || gate.threshold > ones + inputs)
      continue;
    widest = {std::max(widest.threshold, inputs),
              std::max(widest.majority, majority_size(gate.threshold - ones, inputs))};
  }
  return widest;
}

void pad_to_majority(std::vector<Node>& inputs, std::size_t threshold, std::size_t size) {
  inputs.insert(inputs.end(), size / 2 + 1 - threshold, true_node);
  inputs.resize(size, false_node);
}

void check_circuit_size(std::string_view what, double gates, double pins) {
  if (gates <= max_gates && pins <= max_pins) return;
  fail("{} would have about {} gates with {} inputs in all, past the limits of {} and {}", what,
       approximately(gates), approximately(pins), max_gates, max_pins);
}

Circuit to_circuit(const Model& model, Gates gates) {
  if (const auto* network = std::get_if<Network>(&model)) {
    if (gates == Gates::and_or) return from_network(expanded(*network));
    return gates == Gates::threshold ? from_network(*network)
                                     : to_circuit(from_network(*network), gates);
  }
  const auto& circuit = std::get<Circuit>(model);
  Circuit result = simplified(circuit);
  if (gates == Gates::majority) result = in_majority_gates(result);
  if (gates == Gates::and_or) result = in_and_or_gates(result);
  result.notes = circuit.notes;
  return result;
}

}  // namespace weft
