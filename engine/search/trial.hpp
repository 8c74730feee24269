// The search's one hot loop: run a list of comparators on blocks of 512 tests, and count the tests
// that come out unsorted. The list changes with every call, so it is interpreted, not compiled.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/frame.hpp"

namespace weft::searching {

struct Trial {
  /// Each is a mask of wires. Unless `pairs_only`, masks of fewer than two wires do nothing.
  const std::uint64_t* comparators = nullptr;
  std::size_t length = 0;
  std::size_t wires = 0;
  bool pairs_only = false;
  /// Whether each comparator is followed by its mirror image.
  bool mirror = false;

  /// For each block, one kernels::Block a wire.
  const kernels::Block* tests = nullptr;
  /// The block to start at; afterwards, the one that took the count past `limit`, or `end`.
  std::size_t block = 0;
  std::size_t end = 0;
  std::size_t limit = 0;
  /// Afterwards, the failing lanes of the last block that was run.
  kernels::Block failing{};
};

/// Returns the number of failures, or some number above the limit.
using RunTrial = std::size_t (*)(Trial& trial);

}  // namespace weft::searching
