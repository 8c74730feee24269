#pragma once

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

/// 0, 1, ..., count - 1.
inline std::vector<std::uint32_t> indices(std::size_t count) {
  std::vector<std::uint32_t> all(count);
  std::iota(all.begin(), all.end(), 0U);
  return all;
}

}  // namespace weft
