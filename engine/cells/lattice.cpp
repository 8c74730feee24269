// From the minima and maxima that were found to the engine's models.
#include <algorithm>

#include "engine/cells/lift.hpp"
#include "engine/model/circuit_builder.hpp"
#include "engine/support/integers.hpp"

namespace weft::cells {

std::optional<LiftedNetwork> as_network(const Lattice& lattice, const Expectation& expected) {
  const std::size_t n = lattice.inputs;
  std::vector<std::uint32_t> uses(n + 2 * lattice.pairs.size());
  const auto is_live = [&](std::size_t pair) {
    return uses[n + 2 * pair] + uses[n + 2 * pair + 1] > 0;
  };
  for (const std::uint32_t wire : lattice.results) ++uses[wire];
  for (std::size_t pair = lattice.pairs.size(); pair-- > 0;) {
    for (const std::uint32_t wire : lattice.pairs[pair]) uses[wire] += is_live(pair) ? 1 : 0;
  }
  if (std::ranges::max(uses) > 1) return std::nullopt;

  // With each minimum on the lower line, a right network has its results in their places already.
  const bool descends = expected.property == Property::sorts_descending();
  std::vector<Wire> line = indices(n);
  line.resize(uses.size());
  std::vector<std::vector<Wire>> comparators;
  for (std::size_t pair = 0; pair < lattice.pairs.size(); ++pair) {
    if (!is_live(pair)) continue;
    Wire low = line[lattice.pairs[pair][0]], high = line[lattice.pairs[pair][1]];
    if ((low > high) != descends) std::swap(low, high);
    comparators.push_back({line[n + 2 * pair] = low, line[n + 2 * pair + 1] = high});
  }
  std::vector<Wire> renamed = indices(n), line_of = renamed;
  const auto is_among_results = [&](std::uint32_t wire) {
    return line[wire] - expected.first_wire < expected.count;
  };
  const bool are_placed =
      expected.in_any_order && std::ranges::all_of(lattice.results, is_among_results);
  for (std::size_t i = 0; i < lattice.results.size() && !are_placed; ++i) {
    const Wire own = line[lattice.results[i]];
    const std::size_t wanted = expected.first_wire + i;
    const Wire other = line_of[wanted];
    std::swap(line_of[renamed[own]], line_of[wanted]);
    std::swap(renamed[own], renamed[other]);
  }
  for (std::vector<Wire>& comparator : comparators) {
    for (Wire& wire : comparator) wire = renamed[wire];
  }
  Network network = Network::from_comparators(n, comparators);
  network.notes.property = expected.property;
  return LiftedNetwork{std::move(network), std::move(renamed)};
}

Circuit as_circuit(const Lattice& lattice, std::span<const std::uint32_t> wires, bool takes_least) {
  CircuitBuilder builder(lattice.inputs);
  std::vector<Node> nodes = indices(lattice.inputs), chosen;
  for (const auto& [a, b] : lattice.pairs) {
    for (const std::size_t threshold : {2, 1})
      nodes.push_back(builder.gate(threshold, {nodes[a], nodes[b]}));
  }
  for (const std::uint32_t wire : wires) chosen.push_back(nodes[wire]);
  return builder.finish(builder.gate(takes_least ? chosen.size() : 1, chosen));
}

}  // namespace weft::cells
