// Registers as 16-byte pieces. These are intrinsics because xsimd has no such loads, and its zips
// stay within pieces only before version 10.
#pragma once

#include "kernels/isa/simd.hpp"

namespace weft::kernels::WEFT_ISA {

#if defined(__x86_64__)

inline __m128i load_piece(const char* at) {
  return _mm_loadu_si128(reinterpret_cast<const __m128i*>(at));
}
inline void store_piece(char* at, __m128i piece) {
  _mm_storeu_si128(reinterpret_cast<__m128i*>(at), piece);
}

#if defined(__AVX512F__)
#define WEFT_INTRINSIC(name) _mm512_##name
using Register = __m512i;
inline Register load_pieces(const char* at, std::size_t step) {
  Register all = _mm512_castsi128_si512(load_piece(at));
  all = _mm512_inserti32x4(all, load_piece(at + step), 1);
  all = _mm512_inserti32x4(all, load_piece(at + 2 * step), 2);
  return _mm512_inserti32x4(all, load_piece(at + 3 * step), 3);
}
// From the intrinsic, GCC extracts to a register and stores that.
template <int Piece>
void extract_to(char* at, Register all) {
  asm("vextracti32x4 %2, %1, %0" : "=m"(*reinterpret_cast<char(*)[16]>(at)) : "v"(all), "i"(Piece));
}
inline void store_pieces(char* at, std::size_t step, Register all) {
  store_piece(at, _mm512_castsi512_si128(all));
  extract_to<1>(at + step, all);
  extract_to<2>(at + 2 * step, all);
  extract_to<3>(at + 3 * step, all);
}
/// Piece j of register i trades places with piece i of register j.
inline void transpose_pieces(Register* all) {
  const Register low01 = _mm512_shuffle_i32x4(all[0], all[1], 0x44);
  const Register high01 = _mm512_shuffle_i32x4(all[0], all[1], 0xEE);
  const Register low23 = _mm512_shuffle_i32x4(all[2], all[3], 0x44);
  const Register high23 = _mm512_shuffle_i32x4(all[2], all[3], 0xEE);
  all[0] = _mm512_shuffle_i32x4(low01, low23, 0x88);
  all[1] = _mm512_shuffle_i32x4(low01, low23, 0xDD);
  all[2] = _mm512_shuffle_i32x4(high01, high23, 0x88);
  all[3] = _mm512_shuffle_i32x4(high01, high23, 0xDD);
}
#elif defined(__AVX2__)
#define WEFT_INTRINSIC(name) _mm256_##name
using Register = __m256i;
inline Register load_pieces(const char* at, std::size_t step) {
  return _mm256_inserti128_si256(_mm256_castsi128_si256(load_piece(at)), load_piece(at + step), 1);
}
inline void store_pieces(char* at, std::size_t step, Register all) {
  store_piece(at, _mm256_castsi256_si128(all));
  store_piece(at + step, _mm256_extracti128_si256(all, 1));
}
inline void transpose_pieces(Register* all) {
  const Register low = _mm256_permute2x128_si256(all[0], all[1], 0x20);
  all[1] = _mm256_permute2x128_si256(all[0], all[1], 0x31);
  all[0] = low;
}
#else
#define WEFT_INTRINSIC(name) _mm_##name
using Register = __m128i;
inline Register load_pieces(const char* at, std::size_t) { return load_piece(at); }
inline void store_pieces(char* at, std::size_t, Register all) { store_piece(at, all); }
inline void transpose_pieces(Register*) {}
#endif
#define WEFT_ZIP(bits)                            \
  low = WEFT_INTRINSIC(unpacklo_epi##bits)(a, b); \
  high = WEFT_INTRINSIC(unpackhi_epi##bits)(a, b)

#else

using Register = uint8x16_t;
inline Register load_pieces(const char* at, std::size_t) {
  return vld1q_u8(reinterpret_cast<const std::uint8_t*>(at));
}
inline void store_pieces(char* at, std::size_t, Register all) {
  vst1q_u8(reinterpret_cast<std::uint8_t*>(at), all);
}
inline void transpose_pieces(Register*) {}
#define WEFT_ZIP(bits)                              \
  using Keys = decltype(vdupq_n_u##bits(0));        \
  low = Register(vzip1q_u##bits(Keys(a), Keys(b))); \
  high = Register(vzip2q_u##bits(Keys(a), Keys(b)))

#endif

/// Within each piece: a0 b0 a1 b1 ... of the lower halves in `low`, and of the upper in `high`.
template <std::size_t KeyBytes>
void zip(Register a, Register b, Register& low, Register& high) {
  if constexpr (KeyBytes == 1) {
    WEFT_ZIP(8);
  } else if constexpr (KeyBytes == 2) {
    WEFT_ZIP(16);
  } else if constexpr (KeyBytes == 4) {
    WEFT_ZIP(32);
  } else {
    WEFT_ZIP(64);
  }
}

}  // namespace weft::kernels::WEFT_ISA
