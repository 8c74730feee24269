// Circuits that are right on each input with high probability over their seed. A MAJ3 gate on
// independent bits that are 1 with probability 1/2 + e gives about 1/2 + 3e/2.
// For even n they work on n + 1 inputs, the last a constant 0.
#pragma once

#include <cstdint>

#include "engine/model/circuit_builder.hpp"
#include "weft/build.hpp"

namespace weft {

/// The chance that Valiant's formula of that depth is wrong on a given hardest input.
double valiant_error(std::size_t inputs, std::size_t layers);
/// Enough for an even chance of being right on all inputs at once, by the union bound.
std::size_t valiant_layers(std::size_t inputs);
/// A full tree of MAJ3 gates whose leaves are random inputs.
Circuit valiant(std::size_t inputs, std::size_t layers, std::uint64_t seed);

/// The paper's starting circuit: layers of MAJ3 gates, wired by t-wise independent hashes.
struct Amplifier {
  /// What `options` leaves open is as in the paper. Throws on what cannot be built.
  Amplifier(std::size_t n, const BuildOptions& options);

  /// The paper's choices for n = 2^log2_inputs.
  static double papers_layers(double log2_inputs);
  static double papers_independence(double log2_inputs);

  std::uint64_t random_bits() const;
  /// The last layer, at least 2/3 of which should agree with the majority.
  std::vector<Node> add_layers(CircuitBuilder& builder, std::uint64_t seed) const;
  Circuit circuit(std::uint64_t seed) const;

  std::size_t inputs;
  unsigned width_bits;
  std::size_t layers;
  std::size_t independence;
  /// The gates of the last layer that the ending samples; 0 for an approximate majority of all.
  std::size_t samples;
};

}  // namespace weft
