// Keys in a register, comparisons as bit masks, and moving the chosen lanes together. xsimd 8 has
// neither masks nor compression, so this uses the compiler's vectors and intrinsics.
#pragma once

#include "kernels/isa/pieces.hpp"
#include "kernels/scanner.hpp"

namespace weft::kernels::WEFT_ISA {

#if defined(__AVX2__)
/// For each mask of eight lanes, a byte for each: the chosen lanes' numbers, then the others'.
struct LaneOrders {
  constexpr LaneOrders() {
    for (unsigned mask = 0; mask < 256; ++mask) {
      unsigned filled = 0;
      for (unsigned lane = 0; lane < 16; ++lane) {
        if (((mask >> lane % 8) & 1) != lane / 8) {
          pairs[mask][filled] = static_cast<std::uint16_t>(0x0100 + 0x0202 * (lane % 8));
          orders[mask] |= std::uint64_t{lane % 8} << (8 * filled++);
        }
      }
    }
  }
  std::uint64_t orders[256]{};
  /// The same as the numbers of the bytes of 16-bit lanes.
  std::uint16_t pairs[256][8]{};
};
inline constexpr LaneOrders lane_orders;
#endif

template <class K>
struct Keys {
  using U = std::make_unsigned_t<K>;
  // NOLINTBEGIN(modernize-use-using): GCC drops the attribute from an alias
  typedef K V __attribute__((vector_size(vector_bytes)));
  typedef U Unsigned __attribute__((vector_size(vector_bytes)));
  // NOLINTEND(modernize-use-using)

  static constexpr std::size_t lanes = vector_bytes / sizeof(K);
  static constexpr K greatest = static_cast<K>(static_cast<U>(-1) / 2);
#if defined(__AVX512F__)
  static constexpr unsigned mask_bits = 1;  // for each lane
#elif defined(__AVX2__)
  static constexpr unsigned mask_bits = sizeof(K) == 8 ? 2 : 1;
#elif defined(__x86_64__)
  static constexpr unsigned mask_bits = sizeof(K) >= 4 ? sizeof(K) / 4 : sizeof(K);
#else
  static constexpr unsigned mask_bits = 4 * sizeof(K);
#endif
  static constexpr std::uint64_t all = ~std::uint64_t{0} >> (64 - lanes * mask_bits);
#if defined(__AVX2__)
  static constexpr bool can_pack = true;
#else
  static constexpr bool can_pack = false;
#endif

  template <class T = V>
  static T get(const void* keys, std::size_t at) {
    T value;
    __builtin_memcpy(&value, static_cast<const char*>(keys) + at * sizeof(K), sizeof value);
    return value;
  }
  template <class T>
  static void put(void* keys, std::size_t at, T value) {
    __builtin_memcpy(static_cast<char*>(keys) + at * sizeof(K), &value, sizeof value);
  }
  /// The first `count` lanes, fewer than all; the others get the greatest key.
  static V get_some(const void* keys, std::size_t at, std::size_t count) {
    V vector = splat(greatest);
#if defined(__AVX512F__)
    return V(_mm512_mask_loadu_epi8(Register(vector), first_bytes(count),
                                    static_cast<const char*>(keys) + at * sizeof(K)));
#else
    for (std::size_t i = 0; i < count; ++i) vector[i] = get<K>(keys, at + i);
    return vector;
#endif
  }
  static void put_some(void* keys, std::size_t at, V vector, std::size_t count) {
#if defined(__AVX512F__)
    _mm512_mask_storeu_epi8(static_cast<char*>(keys) + at * sizeof(K), first_bytes(count),
                            Register(vector));
#else
    for (std::size_t i = 0; i < count; ++i) put<K>(keys, at + i, vector[i]);
#endif
  }

  static V splat(std::uint64_t key) { return V{} + static_cast<K>(key); }
  static V least(V a, V b) { return a < b ? a : b; }
  static std::uint64_t first_bytes(std::size_t count) {
    return (std::uint64_t{1} << (count * sizeof(K))) - 1;
  }
  static std::uint64_t first_lanes(std::size_t count) {
    return (std::uint64_t{1} << (count * mask_bits)) - 1;
  }
  static std::size_t count_of(std::uint64_t mask) {
    return static_cast<std::size_t>(__builtin_popcountll(mask)) / mask_bits;
  }
  /// The first lane of a mask that is not empty, which then leaves it.
  static std::size_t take_lane(std::uint64_t& mask) {
    const auto bit = static_cast<unsigned>(__builtin_ctzll(mask));
    mask ^= first_lanes(1) << bit;
    return bit / mask_bits;
  }

  static std::uint64_t above(V a, V b) {
#if defined(__AVX512F__)
    if constexpr (sizeof(K) == 1) return _mm512_cmpgt_epi8_mask(Register(a), Register(b));
    if constexpr (sizeof(K) == 2) return _mm512_cmpgt_epi16_mask(Register(a), Register(b));
    if constexpr (sizeof(K) == 4) return _mm512_cmpgt_epi32_mask(Register(a), Register(b));
    return _mm512_cmpgt_epi64_mask(Register(a), Register(b));
#elif defined(__x86_64__)
#if defined(__AVX2__)
    if constexpr (sizeof(K) == 2) {
      const auto wide = Register(a > b);
      return static_cast<std::uint32_t>(_mm_movemask_epi8(
          _mm_packs_epi16(_mm256_castsi256_si128(wide), _mm256_extracti128_si256(wide, 1))));
    }
#endif
    using Floats = decltype(WEFT_INTRINSIC(setzero_ps)());
    return static_cast<std::uint32_t>(sizeof(K) >= 4
                                          ? WEFT_INTRINSIC(movemask_ps)(Floats(a > b))
                                          : WEFT_INTRINSIC(movemask_epi8)(Register(a > b)));
#else
    return vget_lane_u64(vreinterpret_u64_u8(vshrn_n_u16(uint16x8_t(a > b), 4)), 0);
#endif
  }

#if defined(__AVX2__)
  /// Reads the lanes as floats.
  static std::uint64_t nan_or_negative_zero(V values) {
#if defined(__AVX512F__)
    constexpr int classes = 0x85;  // quiet NaN, -0 and signalling NaN
    if constexpr (sizeof(K) == 4) return _mm512_fpclass_ps_mask(__m512(values), classes);
    return _mm512_fpclass_pd_mask(__m512d(values), classes);
#else
    const V infinity = splat(sizeof(K) == 4 ? 0x7F800000 : std::uint64_t{0x7FF} << 52);
    return above(V{}, ((values & greatest) > infinity) | (values == ~greatest));
#endif
  }
#endif

  /// Puts the chosen keys from `front` on, and moves that past them. With `back`, it likewise puts
  /// the others before that. Up to a register more is overwritten at each.
  template <class... Back>
  static void split(V keys, std::uint64_t chosen, void* to, std::size_t& front, Back&... back) {
#if defined(__AVX2__)
    const auto order = [](std::uint64_t mask) {
      return _mm_loadl_epi64(reinterpret_cast<const __m128i*>(&lane_orders.orders[mask]));
    };
    const auto put_ordered = [&](auto ordered, std::size_t count) {
      constexpr std::size_t size = sizeof ordered / sizeof(K);
      put(to, front, ordered);
      ((put(to, back - size, ordered), back -= size - count), ...);
      front += count;
    };
    if constexpr (sizeof(K) <= 2) {
      // There is no compression of narrow lanes, so they are shuffled eight at a time.
#pragma GCC unroll 8
      for (std::size_t lane = 0; lane < lanes; lane += 8) {
        const std::uint64_t mask = chosen >> lane & 0xFF;
        if constexpr (sizeof(K) == 1) {
          const __m128i eight = _mm_cvtsi64_si128(get<std::int64_t>(&keys, lane));
          put_ordered(_mm_cvtsi128_si64(_mm_shuffle_epi8(eight, order(mask))), count_of(mask));
        } else {
          const __m128i bytes = load_piece(reinterpret_cast<const char*>(lane_orders.pairs[mask]));
          put_ordered(
              _mm_shuffle_epi8(load_piece(reinterpret_cast<char*>(&keys) + 2 * lane), bytes),
              count_of(mask));
        }
      }
#if defined(__AVX512F__)
    } else if constexpr (sizeof(K) == 4) {
      const auto mask = static_cast<__mmask16>(chosen);
      const std::size_t count = count_of(chosen);
      put(to, front, _mm512_maskz_compress_epi32(mask, Register(keys)));
      (_mm512_mask_storeu_epi32(static_cast<char*>(to) + (back -= lanes - count) * sizeof(K),
                                static_cast<__mmask16>(0xFFFF >> count),
                                _mm512_maskz_compress_epi32(_knot_mask16(mask), Register(keys))),
       ...);
      front += count;
    } else {
      put_ordered(_mm512_permutexvar_epi64(_mm512_cvtepu8_epi64(order(chosen)), Register(keys)),
                  count_of(chosen));
    }
#else
    } else {
      put_ordered(_mm256_permutevar8x32_epi32(Register(keys), _mm256_cvtepu8_epi32(order(chosen))),
                  count_of(chosen));
    }
#endif
#else
    static_assert(sizeof...(back) == 0);
    while (chosen != 0) put<K>(to, front++, keys[take_lane(chosen)]);
#endif
  }
};

template <class K>
class Coder : Keys<K> {
  using typename Keys<K>::V;
  using typename Keys<K>::Unsigned;

 public:
  explicit Coder(const Coding& coding)
      : flip_(this->splat(coding.flip)),
        fold_(this->splat(coding.fold)),
        shift_(Unsigned(this->splat(coding.shift))) {}

  V encode(V x) const { return V(Unsigned(folded(x ^ flip_)) + shift_); }
  V decode(V key) const { return folded(V(Unsigned(key) - shift_)) ^ flip_; }

 private:
  V folded(V y) const {
    if constexpr (sizeof(K) == 1) return y;  // there are no floats that narrow
    return y ^ ((y >> (8 * sizeof(K) - 1)) & fold_);
  }

  V flip_, fold_;
  Unsigned shift_;
};

}  // namespace weft::kernels::WEFT_ISA
