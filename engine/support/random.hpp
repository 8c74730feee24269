#pragma once

#include <cstdint>
#include <span>
#include <utility>

namespace weft {

/// The SplitMix64 finaliser: a bijection that spreads every input bit over the word.
constexpr std::uint64_t mix(std::uint64_t x) {
  x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
  x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
  return x ^ (x >> 31);
}

/// Counter-based, so a (seed, stream) pair gives the same numbers on any thread. The standard
/// library's distributions differ between vendors, and a recorded seed must not.
class Random {
 public:
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0)
      : counter_(mix(mix(seed + step) + stream)) {}

  std::uint64_t next() { return mix(counter_ += step); }
  /// In [0, bound).
  std::uint64_t below(std::uint64_t bound) {
    return static_cast<std::uint64_t>((static_cast<__uint128_t>(next()) * bound) >> 64);
  }
  bool one_in(std::uint64_t n) { return below(n) == 0; }

  template <class T>
  void shuffle(std::span<T> items) {
    for (std::size_t i = items.size(); i > 1; --i) std::swap(items[i - 1], items[below(i)]);
  }

 private:
  static constexpr std::uint64_t step = 0x9E3779B97F4A7C15;
  std::uint64_t counter_;
};

}  // namespace weft
