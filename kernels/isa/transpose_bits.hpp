#pragma once

#include "kernels/isa/simd.hpp"

namespace weft::kernels::WEFT_ISA {

// Swaps the off-diagonal quarters of every square of side 2 * Side: the bits that `low` selects
// in row i + Side trade places with the bits Side places higher in row i.
template <int Side>
void swap_quarters(char* column, std::uint64_t low) {
  using V = Vector<std::uint64_t>;
  for (std::size_t square = 0; square < 64; square += 2 * std::size_t{Side}) {
    for (std::size_t i = square; i < square + Side; ++i) {
      char* upper = column + i * block_bytes;
      char* lower = upper + Side * block_bytes;
      const V a = load<std::uint64_t>(upper);
      const V b = load<std::uint64_t>(lower);
      const V moved = ((a >> Side) ^ b) & V(low);
      store(upper, a ^ (moved << Side));
      store(lower, b ^ moved);
    }
  }
}

[[gnu::flatten]] inline void transpose_bits(Block* blocks) {
  for (std::size_t part = 0; part < block_bytes; part += vector_bytes) {
    char* column = reinterpret_cast<char*>(blocks) + part;
    swap_quarters<32>(column, 0x00000000FFFFFFFF);
    swap_quarters<16>(column, 0x0000FFFF0000FFFF);
    swap_quarters<8>(column, 0x00FF00FF00FF00FF);
    swap_quarters<4>(column, 0x0F0F0F0F0F0F0F0F);
    swap_quarters<2>(column, 0x3333333333333333);
    swap_quarters<1>(column, 0x5555555555555555);
  }
}

}  // namespace weft::kernels::WEFT_ISA
