// Passes along one long row, whose keys lie side by side in the lanes. A Program cannot move keys
// between lanes or say how many there are, so these are written by hand. No pointer needs to be
// aligned. Per-ISA code includes this, so it holds no library templates.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/frame.hpp"

namespace weft::kernels {

/// Values become signed keys by y = x ^ flip; key = (y < 0 ? y ^ fold : y) + shift.
struct Coding {
  std::uint64_t flip = 0;
  std::uint64_t fold = 0;
  std::uint64_t shift = 0;
};

/// The keys from `low` to `high`, both included.
struct Bracket {
  std::int64_t low, high;
};

struct Sifted {
  std::size_t below = 0, inside = 0, nans = 0;
};

/// `sort_few` takes up to this many keys.
inline constexpr std::size_t few_keys = 32;

struct Scanner {
  /// `to` is `from`, or apart from it.
  void (*encode)(const Coding& coding, const void* from, void* to, std::size_t count);
  void (*decode)(const Coding& coding, const void* from, void* to, std::size_t count);
  /// Copies floats of 32 or 64 bits. Returns whether the hardware's min and max keep their order
  /// and their bits: none is NaN or -0, and this thread does not flush subnormal numbers to zero.
  bool (*copy_ordinary)(const void* from, void* to, std::size_t count);
  /// Gives the keys above `last_number` one key, and the two zeros of floats another.
  void (*join_equals)(const Coding& coding, std::int64_t last_number, void* keys,
                      std::size_t count);
  /// Adds to `totals`, and puts the keys inside the bracket in `kept`, which may be null, or else
  /// has room for `count` and a block.
  void (*sift)(const Coding& coding, Bracket bracket, std::int64_t last_number, const void* values,
               std::size_t count, void* kept, Sifted& totals);
  /// Lists the places of the keys up to `high`, which should be few. Returns how many there are.
  std::size_t (*find)(const Coding& coding, std::int64_t high, const void* values,
                      std::size_t count, std::uint32_t* places);
  /// Deals the values out over the lanes of `blocks` blocks in whole rounds, and lowers each lane
  /// to the least key that it gets.
  void (*lower_minima)(const Coding& coding, const void* values, std::size_t count, void* minima,
                       std::size_t blocks);
  /// Moves the keys up to `pivot` to the front, and returns how many they are.
  std::size_t (*partition)(void* keys, std::size_t count, std::int64_t pivot);
  void (*sort_few)(void* keys, std::size_t count);
};

}  // namespace weft::kernels
