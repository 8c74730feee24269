#pragma once

#include <span>

#include "kernels/frame.hpp"

namespace weft::kernels {

using Bytes = std::span<const std::byte>;

/// The job of counting the ones at each bit of many vectors, which come in whole groups.
struct Counter {
  static constexpr std::size_t low_bits = 4;
  static constexpr std::size_t group = std::size_t{1} << low_bits;
  static constexpr std::uint32_t prefetch_bytes = 256;

  const Bytes* vectors;
  std::size_t groups;
  /// The part of each vector to count: where it starts, in bytes, and its length.
  std::size_t offset, blocks;
  /// Whether the vectors are likely to be in the cache.
  bool cached;
  /// The count, in carry-save form: a row for each of its low bits, and then two for each bit b of
  /// `groups`, both worth 2^b groups. The first is written only if `groups` has a higher bit, and
  /// the second is part of the count only if bit b is set.
  void* const* rows;
};

}  // namespace weft::kernels
