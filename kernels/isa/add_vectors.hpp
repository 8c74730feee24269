// A Harley-Seal counter. It is a loop over the vectors, which straight-line code cannot be, and
// takes several registers from each vector at a time, so that few pointers are loaded.
#pragma once

#include "kernels/counter.hpp"
#include "kernels/isa/simd.hpp"

namespace weft::kernels::WEFT_ISA {

/// Adjacent registers of one vector.
template <std::size_t Registers>
struct Strip {
  using V = Vector<std::uint64_t>;
  V parts[Registers];

  static Strip at(const void* row, std::size_t offset, bool present = true) {
    Strip strip;
#pragma GCC unroll 4
    for (std::size_t i = 0; i < Registers; ++i) {
      const char* from = static_cast<const char*>(row) + offset + i * vector_bytes;
      strip.parts[i] = present ? load<std::uint64_t>(from) : V(std::uint64_t{0});
    }
    return strip;
  }

  void put(void* row, std::size_t offset) const {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < Registers; ++i)
      store(static_cast<char*>(row) + offset + i * vector_bytes, parts[i]);
  }

  /// A full adder: keeps the sum and returns the carry.
  Strip add(Strip a, const Strip& b) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < Registers; ++i) {
#if defined(__AVX512F__)
      // The carry is taken from the new sum, so that neither instruction needs a copy.
      parts[i] = _mm512_ternarylogic_epi64(parts[i], a.parts[i], b.parts[i], 0x96);
      a.parts[i] = _mm512_ternarylogic_epi64(a.parts[i], b.parts[i], parts[i], 0xD4);
#elif defined(__AVX2__)
      // Each addend is used once, or the compiler reads it from memory twice.
      const V odd = parts[i] ^ a.parts[i];
      const V both = _mm256_andnot_si256(odd, parts[i]);
      parts[i] = odd ^ b.parts[i];
      a.parts[i] = both | V(_mm256_andnot_si256(parts[i], odd));
#else
      const V odd = parts[i] ^ a.parts[i];
      a.parts[i] = (parts[i] & a.parts[i]) | (odd & b.parts[i]);
      parts[i] = odd ^ b.parts[i];
#endif
    }
    return a;
  }
};

// Adds 2^Bits vectors to the lowest Bits of the count, and returns the carry.
template <std::size_t Bits, bool Prefetch, std::size_t Registers>
[[gnu::always_inline]] inline Strip<Registers> add_tree(const Bytes* vectors, std::size_t offset,
                                                        Strip<Registers>* low) {
  if constexpr (Bits == 0) {
    for (std::size_t i = 0; Prefetch && i < Registers * vector_bytes; i += block_bytes)
      __builtin_prefetch(vectors->data() + offset + i + Counter::prefetch_bytes, 0, 2);
    return Strip<Registers>::at(vectors->data(), offset);
  } else {
    const auto a = add_tree<Bits - 1, Prefetch>(vectors, offset, low);
    const auto b = add_tree<Bits - 1, Prefetch>(vectors + (1U << (Bits - 1)), offset, low);
    return low[Bits - 1].add(a, b);
  }
}

template <bool Prefetch, std::size_t Registers>
void add_strip(const Counter& counter, std::size_t first, std::size_t end, std::size_t at) {
  using S = Strip<Registers>;
  S low[Counter::low_bits];
#pragma GCC unroll 4
  for (std::size_t bit = 0; bit < Counter::low_bits; ++bit)
    low[bit] = S::at(counter.rows[bit], at, first != 0);
  for (std::size_t group = first; group < end; ++group) {
    S carry = add_tree<Counter::low_bits, Prefetch>(counter.vectors + group * Counter::group,
                                                    counter.offset + at, low);
    void* const* pair = counter.rows + Counter::low_bits;
    for (std::size_t before = group; before % 2 == 1; before /= 2, pair += 2) {
      S sum = S::at(pair[0], at, before > 1);
      carry = sum.add(carry, S::at(pair[1], at));
      sum.put(pair[0], at);
    }
    carry.put(pair[1], at);
  }
#pragma GCC unroll 4
  for (std::size_t bit = 0; bit < Counter::low_bits; ++bit) low[bit].put(counter.rows[bit], at);
}

template <bool Prefetch>
void add_groups(const Counter counter, std::size_t first, std::size_t end) {
  constexpr std::size_t registers = vector_bytes == 64 ? 4 : 2;
  const std::size_t bytes = counter.blocks * block_bytes;
  std::size_t at = 0;
  for (; at + registers * vector_bytes <= bytes; at += registers * vector_bytes)
    add_strip<Prefetch, registers>(counter, first, end, at);
  for (; at < bytes; at += vector_bytes) add_strip<false, 1>(counter, first, end, at);
}

[[gnu::flatten]] inline void add_vectors(const Counter& counter) {
  // Only AVX-512's strips are long enough to do without the hardware prefetcher, which follows
  // fewer than 32 streams.
  if (counter.cached && vector_bytes == 64) return add_groups<false>(counter, 0, counter.groups);
  for (std::size_t group = 0; group < counter.groups; ++group) {
    if (counter.cached) {
      add_groups<false>(counter, group, group + 1);
    } else {
      add_groups<true>(counter, group, group + 1);
    }
  }
}

}  // namespace weft::kernels::WEFT_ISA
