#pragma once

#include <cstdint>
#include <vector>

#include "kernels/cpu.hpp"
#include "kernels/program.hpp"

namespace weft::kernels {

/// Returns the step that raised the alarm, or Frame::steps.
using GeneratedFunction = std::size_t (*)(const Frame*, Block* scratch);

/// Position-independent x86-64 code for a GeneratedFunction.
struct MachineCode {
  std::vector<std::uint8_t> bytes;
  std::size_t scratch_blocks = 0;
};

/// `isa` is AVX2 or AVX-512.
MachineCode generate(const Program& program, const Layout& layout, Isa isa);

}  // namespace weft::kernels
