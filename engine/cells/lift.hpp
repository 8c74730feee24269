// Finds the comparators in a graph. It goes through the nodes in order, and writes each as a shape
// of one wire, of two, or both. Where a shape of two is a cell, a new wire stands for their minimum
// or maximum. Minima and maxima commute with every monotone map, so the zero-one principle holds
// for what comes out.
#pragma once

#include "engine/cells/design.hpp"
#include "engine/words/satisfy.hpp"
#include "weft/circuit.hpp"

namespace weft::cells {

/// Wires 0 to n - 1 are the keys. Pair i makes wire n + 2i, its minimum, and the one after it.
struct Lattice {
  std::size_t inputs;
  std::vector<std::array<std::uint32_t, 2>> pairs{};
  /// The wire of each result that the property is about.
  std::vector<std::uint32_t> results{};
};

struct Lifting {
  /// With payloads, each of its pairs keeps or exchanges them whole.
  std::optional<Lattice> lattice;
  /// Where there is none, why.
  std::string obstacle;
  /// The hazards that it has not ruled out, by number.
  std::vector<std::size_t> open_hazards;
  std::vector<std::array<std::uint64_t, 2>> suspects;
};

Lifting lift(const Design& design, const Expectation& expected, const words::Limits& limits);

/// Nothing if a wire is used twice. The results are on their wires, which may put the inputs into
/// another order: input i of the design is then on wire_of_input[i].
struct LiftedNetwork {
  Network network;
  std::vector<Wire> wire_of_input;
};
std::optional<LiftedNetwork> as_network(const Lattice& lattice, const Expectation& expected);
/// Whether the network's results are the same minima and maxima, term for term. It may repeat a
/// comparator, or have some that lead to no result.
bool are_same(const Lattice& lattice, const Network& network, const Expectation& expected);
/// In AND and OR gates, with the AND or the OR of these wires as its output.
Circuit as_circuit(const Lattice& lattice, std::span<const std::uint32_t> wires, bool takes_least);

}  // namespace weft::cells
