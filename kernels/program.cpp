#include "kernels/program.hpp"

#include <algorithm>

namespace weft::kernels {

std::uint8_t apply_bitwise(const Operation& operation, std::array<std::uint8_t, 3> operands) {
  const auto [a, b, c] = operands;
  switch (operation.op) {
    case Op::and_:
      return a & b;
    case Op::or_:
      return a | b;
    case Op::xor_:
      return a ^ b;
    case Op::and_not:
      return a & ~b;
    case Op::majority:
      return (a & b) | (c & (a | b));
    case Op::parity:
      return a ^ b ^ c;
    case Op::carry:
      return (a & b) | ((a ^ b) & ~c);
    default:
      break;
  }
  std::uint8_t result = 0;
  for (unsigned row = 0; row < 8; ++row) {
    const int lanes =
        ((row & 4) != 0 ? a : ~a) & ((row & 2) != 0 ? b : ~b) & ((row & 1) != 0 ? c : ~c);
    result |= lanes & -((operation.table >> row) & 1);
  }
  return result;
}

Program::Program(std::size_t input_count, Lane lane_type)
    : lane(lane_type), inputs(input_count), constants{0, ~std::uint64_t{0}} {
  operations.reserve(4 * inputs + 16);
  append({Op::constant, 0, {zeros}});
  append({Op::constant, 0, {ones}});
  for (Value number = 0; number < inputs; ++number) append({Op::input, 0, {number}});
}

Value Program::constant(std::uint64_t bits) {
  for (std::size_t width = 8 * lane_bytes(lane); width < 64; width *= 2) {
    bits &= (std::uint64_t{1} << width) - 1;
    bits |= bits << width;
  }
  if (bits == constants[zeros]) return zeros;
  if (bits == constants[ones]) return ones;
  constants.push_back(bits);
  return append({Op::constant, 0, {static_cast<Value>(constants.size() - 1)}});
}

Value Program::and_(Value a, Value b) {
  if (a > b) std::swap(a, b);
  if (a == zeros || a == b) return a;
  return a == ones ? b : append({Op::and_, 0, {a, b}});
}

Value Program::or_(Value a, Value b) {
  if (a > b) std::swap(a, b);
  if (a == ones || a == b) return a;
  return a == zeros ? b : append({Op::or_, 0, {a, b}});
}

Value Program::xor_(Value a, Value b) {
  if (a > b) std::swap(a, b);
  if (a == b) return zeros;
  return a == zeros ? b : append({Op::xor_, 0, {a, b}});
}

Value Program::and_not(Value a, Value b) {
  if (a == zeros || b == ones || a == b) return zeros;
  return b == zeros ? a : append({Op::and_not, 0, {a, b}});
}

Value Program::majority(Value a, Value b, Value c) {
  std::array<Value, 3> sorted{a, b, c};
  std::ranges::sort(sorted);
  if (sorted[0] == sorted[1] || sorted[1] == sorted[2]) return sorted[1];
  if (sorted[0] == zeros) return and_(sorted[1], sorted[2]);
  if (sorted[0] == ones) return or_(sorted[1], sorted[2]);
  return append({Op::majority, 0, sorted});
}

Value Program::add(Value a, Value b) {
  if (a > b) std::swap(a, b);
  return a == zeros ? b : append({Op::add, 0, {a, b}});
}

void Program::compare(Value& low, Value& high) {
  const Value a = low;
  const Value b = high;
  if (lane == Lane::bit) {
    low = and_(a, b);
    high = or_(a, b);
  } else if (a != b) {
    low = append({Op::min, 0, {a, b}});
    high = append({Op::max, 0, {a, b}});
  }
}

Program::Sum Program::full_adder(Value a, Value b, Value c) {
  if (std::min({a, b, c}) <= ones || a == b || a == c || b == c) {
    return {xor_(xor_(a, b), c), majority(a, b, c)};
  }
  const Value sum = append({Op::parity, 0, {a, b, c}});
  return {sum, append({Op::carry, 0, {a, b, sum}})};
}

}  // namespace weft::kernels
