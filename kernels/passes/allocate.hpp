#pragma once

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

/// Assigns registers in the program's order, evicting the value that is needed farthest ahead.
/// Inputs numbered `foldable_inputs` or more are loaded before use, never read as operands.
Allocation allocate(const Program& program, std::size_t registers, std::size_t foldable_inputs);

}  // namespace weft::kernels
