// The compact form of a Program that the layer kernels interpret. Values live in slots, with a
// block for each step that runs at once. Per-ISA code includes this, so it holds no library
// templates.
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
  carry,  // as in Op
  fold,   // y, mask; y ^ mask where y is negative, else y
  // Stores limit an interpreter, so in these three each entry leaves one result in registers, for
  // the next entry to go on with. An entry begins with its Link. Unless it is `joined`, its
  // first result is what the entry before it held. A last word takes what the run ends with.
  compare,     // a, b; two results. Holds a's and b's larger. If joined, compares the smaller
               // with what was held, so that two comparators cost two stores.
  full_adder,  // a, b, c; a result, the carry. Holds the sum; if joined, c is what was held.
  inversion,   // a, b, c; a result. Holds (a & ~b) | c; if joined, c is what was held.
  load_pair,   // two inputs' numbers; slots for the smaller and the larger
  load,        // an input's number; its slot
  store,       // a slot; an output's number
  end,
};

/// Bits that say how an entry goes on from the one before it.
enum Link : std::uint8_t {
  joined = 1,
  holds_low = 2,  // a comparator's smaller and larger change parts
  single = 4,     // with `joined`: a; one result. It only compares a with what was held.
};

/// A slot's number is stored times this, so that x86's addressing modes scale it to bytes.
inline constexpr std::uint32_t slot_scale = 32;

struct Tape {
  const std::uint32_t* words;
  Lane lane;
  Layout layout;
  std::size_t varying_inputs;
  std::size_t outputs;
  /// The first slots hold these constants, then the uniform inputs.
  const std::uint64_t* constants;
  std::size_t constant_count;
  /// Whether there is room to run Routines::steps_at_once steps for each entry that is decoded.
  bool wide;
};

}  // namespace weft::kernels
