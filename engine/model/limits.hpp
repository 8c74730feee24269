#pragma once

#include <cstddef>
#include <cstdint>

namespace weft {

// A model at these limits takes under 2 GiB, and its indices fit 32 bits. docs/formats.md states
// them.
inline constexpr std::size_t max_inputs = std::size_t{1} << 24;
/// A pin is one wire of one comparator, or one input of one gate.
inline constexpr std::size_t max_pins = std::size_t{1} << 28;
inline constexpr std::size_t max_gates = std::size_t{1} << 26;

/// Throws Error unless 1 <= inputs <= max_inputs.
void check_inputs(std::uint64_t inputs);

}  // namespace weft
