// A straight-line, single-assignment program over SIMD lanes.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "kernels/frame.hpp"

namespace weft::kernels {

/// A value is named by the index of the operation that makes it.
using Value = std::uint32_t;
inline constexpr Value zeros = 0;
inline constexpr Value ones = 1;

enum class Op : std::uint8_t {
  input,     // operands[0] is the input's number
  constant,  // operands[0] indexes Program::constants
  and_,
  or_,
  xor_,
  and_not,  // a & ~b
  min,      // min, max and greater read the lanes as signed integers
  max,
  greater,  // all ones where a > b
  add,
  swap_bytes,  // within each lane; both operands are the same
  majority,
  parity,
  carry,  // a full adder's carry from (a, b, sum), so that the third addend is dead by then
  logic,  // any function of three inputs: bit 4a + 2b + c of `table`. AVX-512 only
};

constexpr std::size_t operand_count(Op op) {
  return op <= Op::constant ? 0 : op < Op::majority ? 2 : 3;
}

constexpr bool is_bitwise(Op op) {
  return (op >= Op::and_ && op <= Op::and_not) || op >= Op::majority;
}

struct Operation {
  Op op;
  std::uint8_t table = 0;
  std::array<Value, 3> operands{};

  std::span<const Value> reads() const { return {operands.data(), operand_count(op)}; }
  std::span<Value> reads() { return {operands.data(), operand_count(op)}; }
};

/// A bitwise operation on 8 lanes. On `truth_columns` it gives the operation's truth table.
std::uint8_t apply_bitwise(const Operation& operation, std::array<std::uint8_t, 3> operands);
inline constexpr std::array<std::uint8_t, 3> truth_columns{0xF0, 0xCC, 0xAA};

/// Whether the two are the halves of one comparator: AND then OR, or min then max.
constexpr bool is_comparator(const Operation& low, const Operation& high) {
  return low.operands == high.operands &&
         ((low.op == Op::and_ && high.op == Op::or_) || (low.op == Op::min && high.op == Op::max));
}

/// Called now and then during long compilations; it throws to abandon them.
using Poll = std::function<void()>;

/// Operations come after their operands: `zeros`, `ones`, the inputs, then the rest. The functions
/// that append fold constants and equal operands.
class Program {
 public:
  explicit Program(std::size_t input_count, Lane lane_type = Lane::bit);

  static Value input(std::size_t number) { return static_cast<Value>(2 + number); }
  /// `bits`, cut to the lane's width, in every lane.
  Value constant(std::uint64_t bits);

  Value and_(Value a, Value b);
  Value or_(Value a, Value b);
  Value xor_(Value a, Value b);
  Value and_not(Value a, Value b);
  Value majority(Value a, Value b, Value c);
  Value add(Value a, Value b);
  Value greater(Value a, Value b) { return append({Op::greater, 0, {a, b}}); }
  /// For lanes of at least two bytes.
  Value swap_bytes(Value a) { return append({Op::swap_bytes, 0, {a, a}}); }
  /// Leaves the smaller in `low` and the larger in `high`, on bits or on keys.
  void compare(Value& low, Value& high);

  struct Sum {
    Value sum, carry;
  };
  Sum full_adder(Value a, Value b, Value c);

  Value append(const Operation& operation) {
    operations.push_back(operation);
    return static_cast<Value>(operations.size() - 1);
  }

  Lane lane;
  /// Min and max read lanes of 32 or 64 bits as floats, none of them NaN or -0. Intel runs those on
  /// two ports. Only generated code can do this.
  bool floats = false;
  std::size_t inputs;
  std::vector<Operation> operations;
  std::vector<std::uint64_t> constants;  // each repeated to fill 64 bits
  std::vector<Value> outputs;
};

}  // namespace weft::kernels
