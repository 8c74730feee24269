// The functions that are compiled once for each ISA, from kernels/isa/.
#pragma once

#include "kernels/layer/tape.hpp"

namespace weft::kernels {

enum class Isa;

struct Routines {
  /// Returns the step that raised the alarm, or Frame::steps.
  std::size_t (*interpret)(const Tape& tape, const Frame& frame, Block* slots);
  /// Transposes eight 64 x 64 bit matrices at once: bit j of blocks[i].words[w] trades places
  /// with bit i of blocks[j].words[w].
  void (*transpose_bits)(Block* blocks);
};

const Routines& routines(Isa isa);

}  // namespace weft::kernels
