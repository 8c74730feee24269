#include "engine/verify/circuits/as_network.hpp"

#include <algorithm>

#include "engine/model/circuit_builder.hpp"
#include "engine/model/network_builder.hpp"
#include "engine/support/integers.hpp"

namespace weft {
namespace {

// De Morgan's laws move inverters towards the inputs: fewer than t of k inputs are 1 just if at
// least k - t + 1 are 0. Nothing if an inverter is then left on an input.
std::optional<Circuit> monotone_form(const Circuit& circuit, const kernels::Poll& poll) {
  const std::size_t n = circuit.inputs();
  std::vector<std::array<bool, 2>> needed(n + circuit.size());  // as it is, and inverted
  if (circuit.outputs()[0] < false_node) needed[circuit.outputs()[0]][0] = true;
  for (std::size_t index = circuit.size(); index-- > 0;) {
    for (const std::size_t inverted : {0, 1}) {
      for (const Node pin : circuit.gate(index).inputs) {
        if (needed[n + index][inverted] && pin < false_node)
          needed[pin][circuit.is_inverter(index) ? 1 - inverted : inverted] = true;
      }
    }
  }
  std::vector<std::array<Node, 2>> made(needed.size());
  for (Node input = 0; input < n; ++input) {
    if (needed[input][1]) return std::nullopt;
    made[input][0] = input;
  }
  const auto node_for = [&](Node node, std::size_t inverted) {
    return node < false_node                        ? made[node][inverted]
           : (node == true_node) == (inverted == 0) ? true_node
                                                    : false_node;
  };
  CircuitBuilder builder(n, poll);
  std::vector<Node> pins;
  for (std::size_t index = 0; index < circuit.size(); ++index) {
    const auto [threshold, inputs] = circuit.gate(index);
    for (const std::size_t inverted : {0, 1}) {
      if (!needed[n + index][inverted]) continue;
      pins.clear();
      for (const Node pin : inputs)
        pins.push_back(node_for(pin, circuit.is_inverter(index) ? 1 - inverted : inverted));
      const std::size_t mirrored = pins.size() + 1 - std::min(threshold, pins.size() + 1);
      made[n + index][inverted] = builder.gate(inverted == 0 ? threshold : mirrored, pins);
    }
  }
  return builder.finish(node_for(circuit.outputs()[0], 0));
}

struct Sorters {
  std::vector<std::vector<Wire>> comparators;
  Wire output;
};

// The builder has sorted each gate's inputs, and left only thresholds from 1 to their number.
std::optional<Sorters> sorters_in(const Circuit& circuit) {
  const std::size_t n = circuit.inputs();
  std::vector<Wire> wire = indices(n);
  std::vector<std::uint32_t> taken_by(n + circuit.size(), no_index);
  std::vector<std::size_t> first_gates;
  Sorters sorters;
  for (std::size_t index = 0; index < circuit.size(); ++index) {
    const auto [threshold, inputs] = circuit.gate(index);
    if (taken_by[inputs[0]] == no_index) {
      std::vector<Wire>& own = sorters.comparators.emplace_back();
      for (const Node input : inputs) {
        if (std::exchange(taken_by[input], static_cast<std::uint32_t>(first_gates.size())) !=
            no_index)
          return std::nullopt;
        own.push_back(wire[input]);
      }
      std::ranges::sort(own);
      first_gates.push_back(index);
    }
    const std::uint32_t sorter = taken_by[inputs[0]];
    if (!std::ranges::equal(inputs, circuit.gate(first_gates[sorter]).inputs)) return std::nullopt;
    wire.push_back(sorters.comparators[sorter][inputs.size() - threshold]);
  }
  if (circuit.outputs()[0] >= false_node) return std::nullopt;
  sorters.output = wire[circuit.outputs()[0]];
  return sorters;
}

}  // namespace

std::optional<Fault> check_as_network(Job& job, const Circuit& circuit,
                                      const std::function<Fault(Job&)>& method) {
  const std::optional<Circuit> monotone = monotone_form(circuit, job.control.poller());
  std::optional<Sorters> sorters = monotone ? sorters_in(*monotone) : std::nullopt;
  if (!sorters) return std::nullopt;
  // A vote does not care which input is which, so two wires may trade their numbers.
  const std::size_t n = circuit.inputs();
  const auto wanted =
      static_cast<Wire>(Question(Network(n, {}), job.question.property()).vote().output);
  for (std::vector<Wire>& comparator : sorters->comparators) {
    for (Wire& wire : comparator)
      wire = wire == wanted ? sorters->output : wire == sorters->output ? wanted : wire;
  }
  const Network network = Network::from_comparators(n, sorters->comparators);
  Fault fault = job.on(Question(network, job.question.property()), method);
  if (fault) std::swap((*fault)[wanted], (*fault)[sorters->output]);
  return fault;
}

}  // namespace weft
