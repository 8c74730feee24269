// The key types that C++ has no arithmetic for.
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>

namespace weft {

struct Float16 {
  /// Rounds to the nearest, and of two to the even one.
  static Float16 from(float value) {
    const auto sign = static_cast<std::uint16_t>(std::signbit(value) ? 0x8000 : 0);
    const float size = std::fabs(value);
    const auto all = std::bit_cast<std::uint32_t>(size);
    // Below 2^-14, adding a half leaves the multiple of 2^-24 in the low bits, rounded.
    const std::uint32_t magnitude =
        std::isnan(size)  ? 0x7E00
        : size >= 65520   ? 0x7C00
        : size < 0x1p-14F ? std::bit_cast<std::uint32_t>(size + 0.5F) & 0xFFFF
                          : (all - ((127 - 15) << 23) + 0xFFF + (all >> 13 & 1)) >> 13;
    return {static_cast<std::uint16_t>(sign | magnitude)};
  }

  float value() const {
    const std::uint32_t moved = (bits & 0x7FFFU) << 13;
    const float size = moved >= 0x7C00U << 13 ? std::bit_cast<float>(moved | 0x7F800000)
                                              : std::bit_cast<float>(moved) * 0x1p112F;
    return (bits & 0x8000) != 0 ? -size : size;
  }

  std::uint16_t bits;
};

/// The upper half of a float.
struct BFloat16 {
  static BFloat16 from(float value) {
    const auto all = std::bit_cast<std::uint32_t>(value);
    return {static_cast<std::uint16_t>(std::isnan(value) ? 0x7FC0
                                                         : (all + 0x7FFF + (all >> 16 & 1)) >> 16)};
  }

  float value() const { return std::bit_cast<float>(std::uint32_t{bits} << 16); }

  std::uint16_t bits;
};

struct Time64 {
  static constexpr std::int64_t not_a_time = std::numeric_limits<std::int64_t>::min();

  std::int64_t ticks;
};

}  // namespace weft
