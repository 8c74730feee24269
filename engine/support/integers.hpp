#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <numeric>
#include <vector>

namespace weft {

constexpr std::uint64_t ceil_div(std::uint64_t a, std::uint64_t b) {
  return a / b + (a % b != 0 ? 1 : 0);
}

constexpr std::uint64_t round_up(std::uint64_t a, std::uint64_t step) {
  return ceil_div(a, step) * step;
}

/// In place of a 32-bit index, where there is nothing to point at.
inline constexpr std::uint32_t no_index = 0xFFFFFFFF;

/// Counts of inputs and gates outgrow 64 bits; they stick at `saturated` instead of wrapping.
inline constexpr std::uint64_t saturated = std::numeric_limits<std::uint64_t>::max();

constexpr std::uint64_t saturating_add(std::uint64_t a, std::uint64_t b) {
  return a > saturated - b ? saturated : a + b;
}

constexpr std::uint64_t saturating_multiply(std::uint64_t a, std::uint64_t b) {
  std::uint64_t product = 0;
  return __builtin_mul_overflow(a, b, &product) ? saturated : product;
}

constexpr std::uint64_t saturating_power(std::uint64_t base, std::uint64_t exponent) {
  std::uint64_t power = 1;
  for (; exponent > 0 && power != saturated; --exponent) power = saturating_multiply(power, base);
  return power;
}

/// The least number from `low` to `high` that passes `test`, by bisection; `high` is taken to pass.
template <class Test>
constexpr std::uint64_t least_where(std::uint64_t low, std::uint64_t high, Test test) {
  while (low < high) {
    const std::uint64_t middle = low + (high - low) / 2;
    if (test(middle)) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return high;
}

/// The least r with r^exponent >= n.
inline std::uint64_t ceil_root(std::uint64_t n, std::uint64_t exponent) {
  return least_where(1, n, [&](std::uint64_t r) { return saturating_power(r, exponent) >= n; });
}

/// The least e with base^e >= n.
inline std::uint64_t ceil_log(std::uint64_t n, std::uint64_t base) {
  return least_where(0, 64, [&](std::uint64_t e) { return saturating_power(base, e) >= n; });
}

inline std::uint64_t floor_sqrt(std::uint64_t n) { return ceil_root(n + 1, 2) - 1; }

inline std::uint64_t least_prime(std::uint64_t from) {
  for (std::uint64_t number = std::max<std::uint64_t>(from, 2);; ++number) {
    std::uint64_t divisor = 2;
    while (divisor * divisor <= number && number % divisor != 0) ++divisor;
    if (divisor * divisor > number) return number;
  }
}

/// Without the instruction, which not every x86-64 has, std::popcount is a call.
constexpr std::uint32_t ones_in(std::uint64_t word) {
  word -= word >> 1 & 0x5555555555555555;
  word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333);
  return static_cast<std::uint32_t>(
      ((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56);
}

/// Calls visit(j) for each bit j of word `index` that is set.
template <class Visit>
void for_each_bit(std::uint64_t word, std::size_t index, Visit visit) {
  for (; word != 0; word &= word - 1)
    visit(static_cast<std::uint32_t>(64 * index + static_cast<std::size_t>(__builtin_ctzll(word))));
}

/// 0, 1, ..., count - 1.
inline std::vector<std::uint32_t> indices(std::size_t count) {
  std::vector<std::uint32_t> all(count);
  std::iota(all.begin(), all.end(), 0U);
  return all;
}

}  // namespace weft
