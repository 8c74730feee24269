#pragma once

#include <bit>

#include "engine/lower/counting.hpp"
#include "engine/model/key_order.hpp"

namespace weft {

inline kernels::Lane lane_of(KeyType type) {
  return static_cast<kernels::Lane>(std::bit_width(type.bytes));
}

/// A KeyOrder as operations of one program.
class KeyCoder {
 public:
  KeyCoder(Program& program, const KeyOrder& order)
      : flip(program.constant(order.flip)),
        fold(program.constant(order.fold)),
        program_(program),
        shift_(program.constant(order.shift)),
        unshift_(program.constant(-order.shift)) {}

  Value encode(Value x) { return program_.add(folded(program_.xor_(x, flip)), shift_); }
  Value decode(Value key) { return program_.xor_(folded(program_.add(key, unshift_)), flip); }

  const Value flip, fold;

 private:
  Value folded(Value y) {
    return fold == kernels::zeros
               ? y
               : program_.xor_(y, program_.and_(program_.greater(kernels::zeros, y), fold));
  }

  Program& program_;
  const Value shift_, unshift_;
};

}  // namespace weft
