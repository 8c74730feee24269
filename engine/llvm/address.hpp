// A pointer is a word of 64 bits like any other, so that casts and arithmetic need no rules.
//
//     | 0 | generation, 7 | object, 20 | offset, 36 |
//
// An object starts in the middle of its offsets, far from every other. Its number is used again
// once it is gone, but with the next generation, until those run out. The module's symbols are the
// first objects.
#pragma once

#include <cstdint>

namespace weft::llvm {

inline constexpr std::uint32_t most_objects = 1 << 20, generations = 128;

constexpr std::uint64_t address_of(std::uint32_t object, std::uint32_t generation = 0) {
  return std::uint64_t{generation} << 56 | std::uint64_t{object} << 36 | std::uint64_t{1} << 35;
}
constexpr std::uint32_t object_at(std::uint64_t address) {
  return address >> 36 & (most_objects - 1);
}

}  // namespace weft::llvm
