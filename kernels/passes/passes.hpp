// Rewrites of a Program that keep its outputs, and the value numbers of its inputs.
#pragma once

#include "kernels/program.hpp"

namespace weft::kernels {

/// Drops what no output needs, such as the unused half of a comparator.
void remove_dead(Program& program);

/// For AVX-512: turns bitwise operations into `logic`, absorbing operands where that saves one.
void fuse(Program& program);

/// For AVX2: spells out what it has no instruction for, leaving only two-operand operations.
void split(Program& program);

/// Takes out what depends only on the last `uniforms` inputs, and returns it as a program on the
/// same inputs. The outputs of that one take the place of those inputs in `program`.
Program hoist(Program& program, std::size_t uniforms);

/// Orders the operations so that few values are live at once.
void schedule(Program& program);

/// Keeps the constants, the inputs and the operations of `order`, in that order.
void reorder(Program& program, std::span<const Value> order);

/// Who reads each value.
class Readers {
 public:
  explicit Readers(const Program& program);
  std::span<const Value> of(Value value) const {
    return {readers_.data() + starts_[value], readers_.data() + starts_[value + 1]};
  }

 private:
  std::vector<std::uint32_t> starts_;
  std::vector<Value> readers_;
};

}  // namespace weft::kernels
