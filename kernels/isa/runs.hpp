// One run of a tape, on `Steps` blocks of each slot. Each function returns the word after its run.
#pragma once

#include "kernels/isa/simd.hpp"
#include "kernels/layer/tape.hpp"

namespace weft::kernels::WEFT_ISA {

using Cursor = const std::uint32_t*;

template <std::size_t Steps>
struct Slots {
  static constexpr std::size_t vectors = Steps * block_bytes / vector_bytes;

  char* operator[](std::uint32_t offset) const {
    return reinterpret_cast<char*>(first) + offset * (Steps * block_bytes / slot_scale);
  }

  /// Calls `visit` with each vector's number and its place in a slot, unrolled.
  template <class Visit>
  static void each_vector(Visit visit) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < vectors; ++i) visit(i, i * vector_bytes);
  }

  Block* first;
};

template <class T, Code Kind>
Vector<T> apply_code(Vector<T> a, Vector<T> b, Vector<T> c) {
  if constexpr (Kind == Code::and_) return a & b;
  if constexpr (Kind == Code::or_) return a | b;
  if constexpr (Kind == Code::xor_) return a ^ b;
  if constexpr (Kind == Code::and_not) return and_not(a, b);
  if constexpr (Kind == Code::min) return xsimd::min(a, b);
  if constexpr (Kind == Code::max) return xsimd::max(a, b);
  if constexpr (Kind == Code::greater) return greater(a, b);
  if constexpr (Kind == Code::add) return a + b;
  if constexpr (Kind == Code::swap_bytes) return swap_bytes(a);
  if constexpr (Kind == Code::majority) return (a & b) | (c & (a | b));
  if constexpr (Kind == Code::parity) return a ^ b ^ c;
  if constexpr (Kind == Code::carry) return (a & b) | and_not(a ^ b, c);
  if constexpr (Kind == Code::fold) return a ^ (greater(Vector<T>(T(0)), a) & b);
}

template <class T, Code Kind, std::size_t Steps>
[[gnu::noinline, gnu::flatten]] Cursor run_plain(Cursor at, std::size_t count, Slots<Steps> slots) {
  constexpr std::size_t operands = Kind >= Code::majority && Kind <= Code::carry ? 3 : 2;
  for (; count > 0; --count, at += operands + 1) {
    const char *a = slots[at[0]], *b = slots[at[1]], *c = slots[at[operands - 1]];
    char* result = slots[at[operands]];
    slots.each_vector([&](std::size_t, std::size_t part) {
      store(result + part,
            apply_code<T, Kind>(load<T>(a + part), load<T>(b + part), load<T>(c + part)));
    });
  }
  return at;
}

/// Lanes of this type are bits.
using BitWord = std::uint64_t;

template <class T, bool Larger>
Vector<T> extreme(Vector<T> a, Vector<T> b) {
  if constexpr (std::is_same_v<T, BitWord>) {
    return in_register(Larger ? a | b : a & b);
  } else {
    return in_register(Larger ? xsimd::max(a, b) : xsimd::min(a, b));
  }
}

/// The same, where the opposite extreme is known.
template <class T, bool Larger>
Vector<T> extreme(Vector<T> a, Vector<T> b, Vector<T> opposite) {
  return std::is_same_v<T, BitWord> || has_cheap_max<T> ? extreme<T, Larger>(a, b)
                                                        : in_register(a ^ b ^ opposite);
}

template <class T, std::size_t Steps>
[[gnu::noinline, gnu::flatten]] Cursor run_comparators(Cursor at, std::size_t count,
                                                       Slots<Steps> slots) {
  Vector<T> held[slots.vectors];
  slots.each_vector([&](std::size_t i, std::size_t) { held[i] = Vector<T>(T(0)); });
  const auto compare_pair = [&]<bool Joined, bool Low>() {
    const char *a = slots[at[1]], *b = slots[at[2]];
    char *first = slots[at[3]], *second = slots[at[4]];
    at += 5;
    slots.each_vector([&](std::size_t i, std::size_t part) {
      const Vector<T> x = in_register(load<T>(a + part)), y = in_register(load<T>(b + part));
      const Vector<T> passed = extreme<T, Low>(x, y);
      const Vector<T> smaller = Joined ? extreme<T, false>(held[i], passed) : held[i];
      store(first + part, smaller);
      store(second + part, Joined ? extreme<T, true>(held[i], passed, smaller) : passed);
      held[i] = extreme<T, !Low>(x, y, passed);
    });
  };
  const auto compare_single = [&]<bool Low>() {
    const char* a = slots[at[1]];
    char* result = slots[at[2]];
    at += 3;
    slots.each_vector([&](std::size_t i, std::size_t part) {
      const Vector<T> x = in_register(load<T>(a + part));
      const Vector<T> passed = extreme<T, Low>(held[i], x);
      store(result + part, passed);
      held[i] = extreme<T, !Low>(held[i], x, passed);
    });
  };
  const auto run_entry = [&]<bool Low>(std::uint32_t link) {
    if ((link & single) != 0) return compare_single.template operator()<Low>();
    if ((link & joined) != 0) return compare_pair.template operator()<true, Low>();
    compare_pair.template operator()<false, Low>();
  };
  for (; count > 0; --count) {
    (*at & holds_low) != 0 ? run_entry.template operator()<true>(*at)
                           : run_entry.template operator()<false>(*at);
  }
  char* last = slots[*at];
  slots.each_vector([&](std::size_t i, std::size_t part) { store(last + part, held[i]); });
  return at + 1;
}

template <Code Kind, std::size_t Steps>
[[gnu::noinline, gnu::flatten]] Cursor run_chains(Cursor at, std::size_t count,
                                                  Slots<Steps> slots) {
  constexpr bool adds = Kind == Code::full_adder;
  Vector<BitWord> held[slots.vectors];
  slots.each_vector([&](std::size_t i, std::size_t) { held[i] = Vector<BitWord>(BitWord{0}); });
  for (; count > 0; --count, at += adds ? 6 : 5) {
    const char *a = slots[at[1]], *b = slots[at[2]], *c = slots[at[3]];
    char *earlier = slots[at[4]], *carry = slots[at[adds ? 5 : 4]];
    const auto step = [&]<bool Joined>() {
      slots.each_vector([&](std::size_t i, std::size_t part) {
        const Vector<BitWord> x = load<BitWord>(a + part), y = load<BitWord>(b + part);
        const Vector<BitWord> z = Joined ? held[i] : load<BitWord>(c + part);
        if (!Joined) store(earlier + part, held[i]);
        if (adds) store(carry + part, (x & y) | ((x ^ y) & z));
        held[i] = in_register(adds ? x ^ y ^ z : and_not(x, y) | z);
      });
    };
    at[0] == joined ? step.template operator()<true>() : step.template operator()<false>();
  }
  char* last = slots[*at];
  slots.each_vector([&](std::size_t i, std::size_t part) { store(last + part, held[i]); });
  return at + 1;
}

}  // namespace weft::kernels::WEFT_ISA
