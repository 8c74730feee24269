// The vector type of the ISA being compiled, and all that differs between versions of xsimd.
// WEFT_ISA names the namespace and WEFT_ARCH the xsimd architecture: see cmake/Isa.cmake.
#pragma once

#include <utility>
#include <xsimd/xsimd.hpp>

#include "kernels/frame.hpp"

namespace weft::kernels::WEFT_ISA {

template <class T>
using Vector = xsimd::batch<T, xsimd::WEFT_ARCH>;

inline constexpr std::size_t vector_bytes = sizeof(Vector<std::int8_t>);

template <class T>
Vector<T> load(const void* from) {
  Vector<T> vector;
  __builtin_memcpy(&vector.data, from, vector_bytes);
  return vector;
}

template <class T>
void store(void* to, Vector<T> vector) {
  __builtin_memcpy(to, &vector.data, vector_bytes);
}

/// Has the vector in a register at this point. GCC would rather load it twice, or put off computing
/// it and spill its operands.
template <class T>
Vector<T> in_register(Vector<T> vector) {
#if defined(__x86_64__)
  asm volatile("" : "+v"(vector.data));
#endif
  return vector;
}

/// Whether max costs less than a ^ b ^ min. SSE2 lacks it for most widths, and AVX-512 runs it on
/// fewer ports than its three-input logic.
template <class T>
inline constexpr bool has_cheap_max =
#if defined(__x86_64__)
    vector_bytes == 32 ? sizeof(T) < 8 : vector_bytes == 16 && sizeof(T) == 2;
#else
    sizeof(T) < 8;
#endif

/// xsimd::bitwise_andnot swapped its operands in 9.0; compilers find the instruction in this.
template <class T>
Vector<T> and_not(Vector<T> a, Vector<T> b) {
  return a & ~b;
}

/// All ones where a > b.
template <class T>
Vector<T> greater(Vector<T> a, Vector<T> b) {
  return xsimd::select(a > b, Vector<T>(T(-1)), Vector<T>(T(0)));
}

template <class T, std::size_t... Byte>
Vector<T> swap_bytes(Vector<T> a, std::index_sequence<Byte...>) {
  using Bytes = char __attribute__((vector_size(vector_bytes)));
  const auto bytes = Bytes(a.data);
  a.data = decltype(a.data)(__builtin_shufflevector(bytes, bytes, (Byte ^ (sizeof(T) - 1))...));
  return a;
}

template <class T>
Vector<T> swap_bytes(Vector<T> a) {
  return swap_bytes(a, std::make_index_sequence<vector_bytes>{});
}

}  // namespace weft::kernels::WEFT_ISA
