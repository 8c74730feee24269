// Networks for a power of two whose layers follow two patterns. For other n, the wires past the
// last count as padding: no comparator would move it, so theirs are left out.
#pragma once

#include <string>
#include <vector>

#include "engine/construct/design.hpp"

namespace weft {

struct Pattern {
  /// Compares i with i + distance, for each i whose bit `bit` is as in `value`.
  static Pattern stride(std::uint64_t distance, std::uint64_t bit, std::uint64_t value = 0) {
    return {distance, bit, value};
  }
  /// In each block of 2 * half wires, compares the i-th from either end.
  static Pattern mirror(std::uint64_t half) { return {0, half, 0}; }

  std::uint64_t partner(std::uint64_t i) const {
    return distance != 0 ? i + distance : i ^ (2 * bit - 1);
  }
  std::uint64_t comparators(std::uint64_t n) const;

  std::uint64_t distance, bit, value;
};

struct Phase {
  std::string what, bound;
  std::vector<Pattern> layers;
};

/// The network of these phases on n wires. With a `block` above 1, each comparator becomes a
/// sorter on two blocks of that many wires.
Design from_phases(std::uint64_t n, const std::vector<Phase>& phases, std::uint64_t block = 1);

}  // namespace weft
