// A function, decoded. Its values live in a frame of lanes, and each has a fixed stretch of it.
#pragma once

#include "engine/llvm/lanes.hpp"
#include "engine/llvm/types.hpp"

namespace weft::llvm {

struct Operand {
  const Type* type = nullptr;
  std::uint32_t first = 0, count = 0;
  bool is_constant = false;  // then it is in the function's constants, and not in the frame
};

enum class Opcode : std::uint8_t {
  unsupported,
  binary,
  signed_division,
  compare,
  compare_floats,
  float_arithmetic,
  select,
  freeze,
  extend,
  cast_bits,
  convert,
  gather,  // each lane of the result is a given lane of the operands
  extract,
  insert,
  allocate,
  load,
  store,
  offset,
  call,
  assembly,
  phi,
  jump,
  branch,
  switch_,
  return_,
  unreachable,
};

/// The copy that a `byval` argument points to; of size 0 for any other.
struct ByValue {
  std::uint64_t size = 0, alignment = 1;
};

/// How values go into a call and come out. The two ends must agree.
struct Convention {
  std::string result, arguments;
  /// In bytes. Which registers a vector takes depends on those that a function may use.
  std::uint64_t widest_vector = 0;
};

struct Instruction {
  Opcode opcode = Opcode::unsupported;
  Op op = Op::add;
  bool no_signed_wrap = false, no_unsigned_wrap = false, is_signed = false;
  /// Of `compare`: the operands change places, and the result is inverted.
  bool swaps = false, inverts = false;
  /// Whether the result is used in another block.
  bool escapes = false;
  std::uint32_t place = 0;  // the number of its !dbg
  Operand result{};
  std::vector<Operand> operands{};
  /// Lanes for `gather`, or -1; a scale for each index of `offset`, and last a constant; the
  /// alignment for `load` and `store`; the size of an item and the alignment for `allocate`.
  std::vector<std::int64_t> numbers{};
  /// Of a call: an entry for each argument.
  std::vector<ByValue> copies{};
  Convention convention{};
  /// Blocks: the sources of a `phi`; true and false; or the default and each case.
  std::vector<std::uint32_t> targets{};
  /// The name of a conversion or of an operation on floats; assembly; or what is not supported.
  std::string text{}, constraints{};
};

struct BasicBlock {
  std::vector<Instruction> phis, instructions;
  /// Where all the ways from its end meet that do not end the program; `no_index` for the return.
  std::uint32_t meeting = 0xFFFFFFFF;
};

struct Function {
  /// The frame starts with the result, and then the parameters.
  Operand result;
  std::uint32_t parameter_lanes = 0;
  Convention convention;
  std::uint64_t vector_bytes = 16;
  std::vector<BasicBlock> blocks;
  std::vector<Lane> constants;
  /// The frame, with each lane unset and of its width.
  std::vector<Lane> first_lanes;
  /// Whether the compiler was told that no float is infinite.
  bool excludes_infinities = false;
  /// Whether it is the test by which Rust's library guards a copy.
  bool checks_overlap = false;
};

/// Sets each block's `meeting`.
void find_meetings(Function& function);

}  // namespace weft::llvm
