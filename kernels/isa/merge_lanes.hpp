// The layers of a bitonic merge that compare one lane with another. The shuffles are the
// compiler's, since Debian's xsimd has none for every width of key.
#pragma once

#include <utility>

#include "kernels/isa/simd.hpp"

namespace weft::kernels::WEFT_ISA {

template <class K>
struct Lanes {
  static constexpr std::size_t count = block_bytes / sizeof(K);
  static constexpr std::size_t per_part = vector_bytes / sizeof(K);
  static constexpr std::size_t part_count = count / per_part;
  using Part [[gnu::vector_size(vector_bytes)]] = K;
  using Indices = std::make_index_sequence<per_part>;

  /// Lane i of the result is lane i ^ Mask.
  template <std::size_t Mask, std::size_t... I>
  Lanes crossed(std::index_sequence<I...>) const {
    Lanes result;
#pragma GCC unroll 4
    for (std::size_t p = 0; p < part_count; ++p) {
      const Part from = parts[p ^ (Mask / per_part)];
      result.parts[p] = __builtin_shufflevector(from, from, (I ^ (Mask % per_part))...);
    }
    return result;
  }

  /// Lanes whose number has `Bit` take the greater key of the two, and the others the lesser.
  /// `other` gets the remaining one.
  template <std::size_t Bit, std::size_t... I>
  void exchange(Lanes& other, std::index_sequence<I...>) {
#pragma GCC unroll 4
    for (std::size_t p = 0; p < part_count; ++p) {
      const Part a = parts[p], b = other.parts[p];
      const Part low = a < b ? a : b;
      const Part high = a < b ? b : a;
      parts[p] = (p * per_part & Bit) != 0
                     ? high
                     : __builtin_shufflevector(low, high, ((I & Bit) != 0 ? I + per_part : I)...);
#if defined(__AVX512F__)
      // As in generated code, a ^ b ^ low is faster than a maximum.
      if constexpr (sizeof(K) >= 4) {
        constexpr __mmask16 upper =
            (((I & Bit) != 0 ? (sizeof(K) / 2 - 1) << (I * sizeof(K) / 4) : 0) | ...);
        parts[p] =
            Part(_mm512_mask_ternarylogic_epi32(__m512i(low), upper, __m512i(a), __m512i(b), 0x96));
      }
#endif
      other.parts[p] = a ^ b ^ parts[p];
    }
  }

  template <std::size_t Stride>
  void clean_halves() {
    if constexpr (Stride > 0) {
      Lanes partners = crossed<Stride>(Indices{});
      exchange<Stride>(partners, Indices{});
      clean_halves<Stride / 2>();
    }
  }

  Part parts[part_count];
};

template <class K, std::size_t Half = 1>
void merge_lanes_of(Block* tile, std::size_t blocks, std::size_t half) {
  using L = Lanes<K>;
  if constexpr (2 * Half < L::count) {
    if (half != Half) return merge_lanes_of<K, 2 * Half>(tile, blocks, half);
  }
  constexpr std::size_t mirror = 2 * Half - 1;
  for (Block *first = tile, *last = tile + blocks - 1; first < last; ++first, --last) {
    L a, b;
#pragma GCC unroll 4
    for (std::size_t p = 0; p < L::part_count; ++p) {
      __builtin_memcpy(&a.parts[p], first->words + p * vector_bytes / 8, vector_bytes);
      __builtin_memcpy(&b.parts[p], last->words + p * vector_bytes / 8, vector_bytes);
    }
    b = b.template crossed<mirror>(typename L::Indices{});
    a.template exchange<Half>(b, typename L::Indices{});
    b = b.template crossed<mirror>(typename L::Indices{});
    a.template clean_halves<Half / 2>();
    b.template clean_halves<Half / 2>();
#pragma GCC unroll 4
    for (std::size_t p = 0; p < L::part_count; ++p) {
      __builtin_memcpy(first->words + p * vector_bytes / 8, &a.parts[p], vector_bytes);
      __builtin_memcpy(last->words + p * vector_bytes / 8, &b.parts[p], vector_bytes);
    }
  }
}

template <class K>
[[gnu::flatten]] void merge_lanes(Block* tile, std::size_t blocks, std::size_t half) {
  merge_lanes_of<K>(tile, blocks, half);
}

}  // namespace weft::kernels::WEFT_ISA
