// Every key type is sorted as signed integers, through a bijection that keeps the order. Hardware
// min and max on floats would lose NaNs and the sign of zero; this keeps every bit.
//
//     y = x ^ flip;  key = (y < 0 ? y ^ fold : y) + shift
//
// `flip` reverses the order, or makes unsigned numbers signed. For floats, `fold` reverses the
// negative ones, which leaves -NaN < -inf < ... < inf < NaN. Then `shift` makes -inf the least
// integer, so that the negative NaNs wrap around to the top.
#pragma once

#include <cstdint>

#include "engine/model/row_job.hpp"

namespace weft {

struct KeyOrder {
  constexpr KeyOrder(KeyType type, bool descending)
      : sign(std::uint64_t{1} << (8 * type.bytes - 1)) {
    if (type.kind != 'f') {
      flip = (type.kind == 'u' ? sign : 0) ^ (descending ? sign | (sign - 1) : 0);
      return;
    }
    const std::uint64_t mantissa = (std::uint64_t{1} << (type.bytes == 4 ? 23 : 52)) - 1;
    flip = descending ? sign : 0;
    fold = sign - 1;
    shift = -mantissa;
    infinity = fold - mantissa;
  }

  std::uint64_t sign;
  std::uint64_t flip = 0;
  std::uint64_t fold = 0;
  std::uint64_t shift = 0;
  /// The bits of +inf; 0 for integers. Keys above infinity + shift are NaN.
  std::uint64_t infinity = 0;
};

}  // namespace weft
