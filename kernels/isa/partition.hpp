// Quicksort's step, in place. Some keys from both ends are set aside, which leaves a gap at each.
// The next keys are read beside the smaller gap, so both always have room for whole registers.
#pragma once

#include "kernels/isa/key_vector.hpp"

namespace weft::kernels::WEFT_ISA {

template <class K>
std::size_t partition_by_vectors(void* keys, std::size_t count, K pivot) {
  using L = Keys<K>;
  using V = typename L::V;
  constexpr std::size_t lanes = L::lanes, unroll = sizeof(K) < 4 ? 2 : 8, batch = unroll * lanes;
  const V pivots = L::splat(pivot);
  std::size_t front = 0, back = count;  // what is placed lies before and from these
  const auto place = [&](V vector) {
    L::split(vector, L::above(vector, pivots) ^ L::all, keys, front, back);
  };

  V aside[3 * unroll];
  std::size_t first = batch, end = count - batch;  // the keys not yet read
  for (std::size_t i = 0; i < unroll; ++i) {
    aside[i] = L::get(keys, i * lanes);
    aside[unroll + i] = L::get(keys, end + i * lanes);
  }
  while (end - first >= batch) {
    const bool from_front = first - front <= back - end;
    const std::size_t at = from_front ? first : end - batch;
    const char* const ahead =
        static_cast<char*>(keys) + at * sizeof(K) + (from_front ? 2048 : -2048);
    first += from_front ? batch : 0;
    end -= from_front ? 0 : batch;
    V read[unroll];
#pragma GCC unroll 8
    for (std::size_t i = 0; i < unroll; ++i) {
      __builtin_prefetch(ahead + i * vector_bytes);
      read[i] = L::get(keys, at + i * lanes);
    }
#pragma GCC unroll 8
    for (const V vector : read) place(vector);
  }

  std::size_t held = 2 * unroll;
  for (; end - first >= lanes; first += lanes) aside[held++] = L::get(keys, first);
  const V rest = L::get_some(keys, first, end - first);
  for (std::size_t i = 0; i < end - first; ++i) {
    L::template put<K>(keys, front, rest[i]);
    L::template put<K>(keys, back - 1, rest[i]);
    front += rest[i] <= pivot;
    back -= rest[i] > pivot;
  }
  for (std::size_t i = 0; i < held; ++i) place(aside[i]);
  return front;
}

template <class K>
[[gnu::flatten]] std::size_t partition(void* keys, std::size_t count, std::int64_t pivot) {
  using L = Keys<K>;
  if constexpr (L::can_pack) {
    if (count >= 16 * L::lanes) return partition_by_vectors(keys, count, static_cast<K>(pivot));
  }
  std::size_t front = 0;
  for (std::size_t at = 0; at < count; ++at) {
    const K key = L::template get<K>(keys, at);
    L::put(keys, at, L::template get<K>(keys, front));
    L::put(keys, front, key);
    front += key <= pivot;
  }
  return front;
}

}  // namespace weft::kernels::WEFT_ISA
