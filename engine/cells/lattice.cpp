// From the minima and maxima that were found to the engine's models.
#include <algorithm>
#include <map>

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

bool are_same(const Lattice& lattice, const Network& network, const Expectation& expected) {
  const std::size_t n = lattice.inputs;
  if (network.inputs() != n || network.arity() > 2) return false;
  std::map<std::array<std::uint32_t, 2>, std::uint32_t> minima;
  for (std::size_t pair = 0; pair < lattice.pairs.size(); ++pair)
    minima[lattice.pairs[pair]] = static_cast<std::uint32_t>(n + 2 * pair);
  std::vector<std::uint32_t> terms = indices(n);
  for (std::size_t index = 0; index < network.size(); ++index) {
    std::uint32_t &low = terms[network.comparator(index)[0]],
                  &high = terms[network.comparator(index)[1]];
    const std::array pair{std::min(low, high), std::max(low, high)};
    const bool is_repeated = pair[0] >= n && (pair[0] - n) % 2 == 0 && pair[1] == pair[0] + 1;
    const auto found = minima.find(pair);
    low = is_repeated ? pair[0] : found != minima.end() ? found->second : no_index;
    high = low != no_index ? low + 1 : no_index;
  }
  const auto results = std::span(terms).subspan(expected.first_wire, expected.count);
  return expected.in_any_order ? std::ranges::is_permutation(results, lattice.results)
                               : std::ranges::equal(results, lattice.results);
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
