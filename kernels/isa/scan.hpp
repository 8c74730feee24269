// The passes of a Scanner, each written once for keys of any width.
#pragma once

#include "kernels/isa/key_vector.hpp"
#include "kernels/isa/partition.hpp"

namespace weft::kernels::WEFT_ISA {

template <class K>
struct Scan : Keys<K> {
  using L = Keys<K>;
  using V = typename L::V;
  using L::lanes;

  // The hardware's prefetcher stops at the end of each page.
  static void look_ahead(const void* values, std::size_t at) {
    __builtin_prefetch(static_cast<const char*>(values) + at * sizeof(K) + 2048);
  }

  template <class Change>
  static void transform(const void* from, void* to, std::size_t count, const Change& change) {
    std::size_t at = 0;
    for (; at + lanes <= count; at += lanes) {
      look_ahead(from, at);
      L::put(to, at, change(L::get(from, at)));
    }
    if (at < count) L::put_some(to, at, change(L::get_some(from, at, count - at)), count - at);
  }

  [[gnu::flatten]] static void encode(const Coding& coding, const void* from, void* to,
                                      std::size_t count) {
    transform(from, to, count, [coder = Coder<K>(coding)](V x) { return coder.encode(x); });
  }

  [[gnu::flatten]] static void decode(const Coding& coding, const void* from, void* to,
                                      std::size_t count) {
    transform(from, to, count, [coder = Coder<K>(coding)](V key) { return coder.decode(key); });
  }

  [[gnu::flatten]] static bool copy_ordinary([[maybe_unused]] const void* from,
                                             [[maybe_unused]] void* to,
                                             [[maybe_unused]] std::size_t count) {
#if defined(__AVX2__)
    if constexpr (sizeof(K) >= 4) {
      std::uint64_t odd = _mm_getcsr() & _MM_DENORMALS_ZERO_MASK;
      std::size_t at = 0;
      for (; at + lanes <= count; at += lanes) {
        look_ahead(from, at);
        const V values = L::get(from, at);
        L::put(to, at, values);
        odd |= L::nan_or_negative_zero(values);
      }
      const V rest = L::get_some(from, at, count - at);
      L::put_some(to, at, rest, count - at);
      return (odd | (L::nan_or_negative_zero(rest) & L::first_lanes(count - at))) == 0;
    }
#endif
    return false;
  }

  // The zeros have the keys shift - 1 and shift.
  [[gnu::flatten]] static void join_equals(const Coding& coding, std::int64_t last_number,
                                           void* keys, std::size_t count) {
    if (coding.fold == 0) return;
    const V nan = L::splat(last_number + 1), zero = L::splat(coding.shift);
    const V other_zero = L::splat(coding.shift - 1);
    transform(keys, keys, count,
              [=](V key) { return key == other_zero ? zero : L::least(key, nan); });
  }

  [[gnu::flatten]] static void sift(const Coding& coding, Bracket bracket, std::int64_t last_number,
                                    const void* values, std::size_t count, void* kept,
                                    Sifted& totals) {
    const Coder<K> coder(coding);
    const V low = L::splat(bracket.low), high = L::splat(bracket.high);
    const V last = L::splat(last_number);
    Sifted found;
    const auto pass = [&]<bool Keep, bool CountNan>() {
      const auto take = [&](V keys, std::uint64_t valid) {
        const std::uint64_t below = L::above(low, keys) & valid;
        const std::uint64_t inside = ~(below | L::above(keys, high)) & valid;
        found.below += L::count_of(below);
        if constexpr (CountNan) found.nans += L::count_of(L::above(keys, last) & valid);
        if constexpr (Keep) L::split(keys, inside, kept, found.inside);
        if constexpr (!Keep) found.inside += L::count_of(inside);
      };
      std::size_t at = 0;
      for (; at + lanes <= count; at += lanes) {
        look_ahead(values, at);
        take(coder.encode(L::get(values, at)), L::all);
      }
      if (at < count)
        take(coder.encode(L::get_some(values, at, count - at)), L::first_lanes(count - at));
    };
    if (kept == nullptr) {
      pass.template operator()<false, true>();
    } else if (sizeof(K) > 1 && last_number < L::greatest) {
      pass.template operator()<true, true>();
    } else {
      pass.template operator()<true, false>();
    }
    totals = {totals.below + found.below, totals.inside + found.inside, totals.nans + found.nans};
  }

  // The masks of several registers are tested as one word, since each hit is a branch mispredicted.
  [[gnu::flatten]] static std::size_t find(const Coding& coding, std::int64_t high,
                                           const void* values, std::size_t count,
                                           std::uint32_t* places) {
    constexpr std::size_t together = 64 / L::mask_bits;
    const Coder<K> coder(coding);
    const V limit = L::splat(high);
    std::size_t found = 0, at = 0;
    const auto list = [&](std::uint64_t hits) {
      while (hits != 0) places[found++] = static_cast<std::uint32_t>(at + L::take_lane(hits));
    };
    for (; at + together <= count; at += together) {
      std::uint64_t misses = 0;
#pragma GCC unroll 8
      for (std::size_t i = 0; i < together; i += lanes)
        misses |= L::above(coder.encode(L::get(values, at + i)), limit) << (i * L::mask_bits);
      list(~misses);
    }
    for (; at + lanes <= count; at += lanes)
      list(L::above(coder.encode(L::get(values, at)), limit) ^ L::all);
    if (at < count) {
      list(~L::above(coder.encode(L::get_some(values, at, count - at)), limit) &
           L::first_lanes(count - at));
    }
    return found;
  }

  [[gnu::flatten]] static void lower_minima(const Coding& coding, const void* values,
                                            std::size_t count, void* minima, std::size_t blocks) {
    const Coder<K> coder(coding);
    const std::size_t round = blocks * (block_bytes / sizeof(K));
    // Several rounds at a time keep a minimum in its register.
    const auto deal = [&]<std::size_t Rounds>(std::size_t at) {
      for (; at + Rounds * round <= count; at += Rounds * round) {
        for (std::size_t lane = 0; lane < round; lane += lanes) {
          V least = L::get(minima, lane);
#pragma GCC unroll 8
          for (std::size_t i = 0; i < Rounds; ++i) {
            look_ahead(values, at + (i + Rounds) * round + lane);
            least = L::least(least, coder.encode(L::get(values, at + i * round + lane)));
          }
          L::put(minima, lane, least);
        }
      }
      return at;
    };
    deal.template operator()<1>(deal.template operator()<8>(0));
  }

  // Each key goes to the place that the number of smaller ones gives. Equal keys would share a
  // place, and those left empty after it still hold the least key, so a running maximum fills them.
  [[gnu::flatten]] static void sort_few(void* keys, std::size_t count) {
    V vectors[few_keys / lanes + 1];
    const std::size_t whole = count / lanes, used = (count + lanes - 1) / lanes;
    for (std::size_t i = 0; i < whole; ++i) vectors[i] = L::get(keys, i * lanes);
    if (used > whole) vectors[whole] = L::get_some(keys, whole * lanes, count % lanes);
    K sorted[few_keys];
    for (K& key : sorted) key = ~L::greatest;
    for (std::size_t at = 0; at < count; ++at) {
      const K key = L::template get<K>(keys, at);
      std::size_t smaller = 0;
      for (std::size_t i = 0; i < used; ++i)
        smaller += L::count_of(L::above(L::splat(key), vectors[i]));
      sorted[smaller] = key;
    }
    K key = ~L::greatest;
    for (std::size_t at = 0; at < count; ++at) {
      key = sorted[at] > key ? sorted[at] : key;
      L::put(keys, at, key);
    }
  }
};

template <class K>
inline constexpr Scanner scanner{Scan<K>::encode,       Scan<K>::decode, Scan<K>::copy_ordinary,
                                 Scan<K>::join_equals,  Scan<K>::sift,   Scan<K>::find,
                                 Scan<K>::lower_minima, partition<K>,    Scan<K>::sort_few};

}  // namespace weft::kernels::WEFT_ISA
