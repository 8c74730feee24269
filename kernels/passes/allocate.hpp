#pragma once

#include <array>
#include <vector>

#include "kernels/program.hpp"

namespace weft::kernels {

struct Place {
  enum Kind : std::uint8_t { none, reg, input, constant, spill, output };
  Kind kind = none;
  std::uint32_t index = 0;

  bool operator==(const Place&) const = default;
};

/// One x86 instruction. Only the last operand may be in memory, and the result of `logic`
/// replaces its first operand.
struct Instruction {
  static constexpr Op move = Op::input;

  Op op;
  std::uint8_t table = 0;
  Place result;
  std::array<Place, 3> operands{};
};

struct Allocation {
  std::vector<Instruction> instructions;
  std::size_t spill_slots = 0;
};

struct Machine {
  std::size_t registers;
  /// Inputs numbered this or more are loaded before use, never read as operands.
  std::size_t foldable_inputs;
  /// Reading an input costs a pointer's load and perhaps a cache miss, so it is not done twice.
  bool inputs_are_far;
};

/// Assigns registers in the program's order, evicting the value that is needed farthest ahead.
Allocation allocate(const Program& program, const Machine& machine);

}  // namespace weft::kernels
