// The operations of the word graph, and their plain meaning on words of 1 to 64 bits. Each is
// total: where a language leaves a case undefined, its front end records a fault.
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>

namespace weft::words {

enum class Op : std::uint8_t {
  constant,
  input,
  unknown,  // any value, as that of memory which was never written
  // Of one operand.
  slice,
  sign_extend,
  widen_float,
  // Of two.
  join,  // the first is the upper part
  and_,
  or_,
  xor_,
  add,
  subtract,
  multiply,
  divide,     // all ones where the divisor is 0
  remainder,  // the dividend there
  shift_left,
  shift_right,
  signed_shift_right,
  float_min,  // as C's fmin: it prefers a number to NaN, and may give either of two zeros
  float_max,
  equal,
  less,
  signed_less,
  float_equal,
  float_less,
  // Of three.
  select,
};

constexpr int operand_count(Op op) {
  return op <= Op::unknown ? 0 : op < Op::join ? 1 : op < Op::select ? 2 : 3;
}
constexpr bool is_bitwise(Op op) { return op >= Op::and_ && op <= Op::xor_; }
constexpr bool is_comparison(Op op) { return op >= Op::equal && op <= Op::float_less; }

constexpr std::uint64_t ones(unsigned width) { return ~std::uint64_t{0} >> (64 - width); }
constexpr std::uint64_t sign_bit(unsigned width) { return std::uint64_t{1} << (width - 1); }
constexpr std::int64_t as_signed(std::uint64_t bits, unsigned width) {
  return static_cast<std::int64_t>(bits << (64 - width)) >> (64 - width);
}

/// Floats have 32 or 64 bits.
inline double as_float(std::uint64_t bits, unsigned width) {
  return width == 32 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits))
                     : std::bit_cast<double>(bits);
}
inline std::uint64_t float_bits(double value, unsigned width) {
  return width == 32 ? std::bit_cast<std::uint32_t>(static_cast<float>(value))
                     : std::bit_cast<std::uint64_t>(value);
}

/// An operation of two operands, of which the second has `width` bits. The result's upper bits are
/// still to be cleared.
inline std::uint64_t compute(Op op, unsigned width, std::uint64_t a, std::uint64_t b) {
  switch (op) {
    case Op::join:
      return a << width | b;
    case Op::and_:
      return a & b;
    case Op::or_:
      return a | b;
    case Op::xor_:
      return a ^ b;
    case Op::add:
      return a + b;
    case Op::subtract:
      return a - b;
    case Op::multiply:
      return a * b;
    case Op::divide:
      return b == 0 ? ones(width) : a / b;
    case Op::remainder:
      return b == 0 ? a : a % b;
    case Op::shift_left:
      return b >= width ? 0 : a << b;
    case Op::shift_right:
      return b >= width ? 0 : a >> b;
    case Op::signed_shift_right:
      return static_cast<std::uint64_t>(as_signed(a, width) >> (b >= width ? width - 1 : b));
    case Op::float_min:
      return as_float(b, width) < as_float(a, width) || std::isnan(as_float(a, width)) ? b : a;
    case Op::float_max:
      return as_float(a, width) < as_float(b, width) || std::isnan(as_float(a, width)) ? b : a;
    case Op::equal:
      return a == b ? 1 : 0;
    case Op::less:
      return a < b ? 1 : 0;
    case Op::signed_less:
      return as_signed(a, width) < as_signed(b, width) ? 1 : 0;
    case Op::float_equal:
      return as_float(a, width) == as_float(b, width) ? 1 : 0;
    default:
      return as_float(a, width) < as_float(b, width) ? 1 : 0;
  }
}

}  // namespace weft::words
