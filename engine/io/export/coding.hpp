// Typed code sorts floats as signed integers, through the bijection of model/key_order.hpp. That
// keeps every bit, puts NaN last, and leaves compilers nothing to branch on. The reader of source
// code knows the two functions that convert by their text, which is why it is made here.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "engine/model/row_job.hpp"

namespace weft {

/// Codings count from 1: float32 and float64, each ascending and then descending.
inline constexpr std::uint8_t codings = 4;

/// 0 for integers, which need none.
constexpr std::uint8_t coding_of(KeyType type, bool descending) {
  return type.kind != 'f' ? 0 : (type.bytes == 4 ? 1 : 3) + (descending ? 1 : 0);
}
constexpr bool reverses_order(std::uint8_t coding) { return coding != 0 && coding % 2 == 0; }
constexpr std::uint8_t coded_bits(std::uint8_t coding) { return coding <= 2 ? 32 : 64; }

/// The C function from a float to its integer, or back.
std::string coder_source(std::string_view name, std::uint8_t coding, bool encodes);

}  // namespace weft
