// The compact form of a Program that the layer kernels interpret. Values live in slots of one
// block. Per-ISA code includes this, so it holds no library templates.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/frame.hpp"

namespace weft::kernels {

/// A tape is a sequence of runs: a code, a count, then that many entries, so that one dispatch
/// serves a whole layer. An entry lists its operands' slots and then its results'.
enum class Code : std::uint32_t {
  and_,
  or_,
  xor_,
  and_not,
  min,
  max,
  greater,
  add,
  swap_bytes,
  majority,
  parity,
  carry,         // as in Op
  compare_bits,  // a, b; and, or
  compare_keys,  // a, b; min, max
  full_adder,    // a, b, c; sum, carry
  load,          // an input's number; its slot
  store,         // a slot; an output's number
  end,
};

struct Tape {
  const std::uint32_t* words;
  Lane lane;
  Layout layout;
  std::size_t varying_inputs;
  std::size_t outputs;
  /// The first slots hold these constants, then the uniform inputs.
  const std::uint64_t* constants;
  std::size_t constant_count;
};

}  // namespace weft::kernels
