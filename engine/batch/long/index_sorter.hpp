// A stable argsort of one row. Each key's leading bits and its index share one word, and the words
// are sorted. Where the leading bits do not tell some keys apart, those alone are sorted again, by
// the bits in which they differ.
#pragma once

#include <array>
#include <bit>
#include <numeric>

#include "engine/batch/long/key_sorter.hpp"
#include "engine/batch/long/row_source.hpp"

namespace weft {

template <class K>
class IndexSorter {
 public:
  IndexSorter(kernels::Target target, std::size_t usual_length)
      : sorter_(8, target, usual_length) {}

  /// Equal values have equal keys.
  void sort(const K* keys, std::size_t count, std::int64_t* order, std::size_t threads) {
    if (std::is_sorted(keys, keys + count)) return std::iota(order, order + count, 0L);
    if (sizeof(K) == 1 && count > 1024) return sort_by_counting(keys, count, order);
    keys_ = keys;
    index_bits_ = static_cast<int>(std::bit_width(count));
    threads_ = threads;
    sort_places(order, count, [](std::size_t i) { return i; });
  }

 private:
  static void sort_by_counting(const K* keys, std::size_t count, std::int64_t* order) {
    const auto digit = [&](std::size_t i) { return static_cast<std::uint8_t>(keys[i]) ^ 0x80U; };
    std::array<std::size_t, 256> places{};
    for (std::size_t i = 0; i < count; ++i) ++places[digit(i)];
    std::exclusive_scan(places.begin(), places.end(), places.begin(), std::size_t{0});
    for (std::size_t i = 0; i < count; ++i)
      order[places[digit(i)]++] = static_cast<std::int64_t>(i);
  }

  // The words have no sign bit, so they sort as signed numbers.
  template <class Place>
  void sort_places(std::int64_t* words, std::size_t count, Place place) {
    const K* const keys = keys_;
    const int index_bits = index_bits_;
    // NOLINTNEXTLINE(bugprone-signed-char-misuse): the keys are signed numbers
    std::int64_t least = std::numeric_limits<K>::min(), most = std::numeric_limits<K>::max();
    if (8 * sizeof(K) + index_bits > 63) {
      std::swap(least, most);
      for (std::size_t i = 0; i < count; ++i) {
        least = std::min<std::int64_t>(least, keys[place(i)]);
        most = std::max<std::int64_t>(most, keys[place(i)]);
      }
    }
    const auto above_least = [=](std::int64_t key) {
      return static_cast<std::uint64_t>(key) - static_cast<std::uint64_t>(least);
    };
    const int dropped =
        std::max(0, static_cast<int>(std::bit_width(above_least(most))) + index_bits - 63);
    for (std::size_t i = 0; i < count; ++i) {
      words[i] = static_cast<std::int64_t>(above_least(keys[place(i)]) >> dropped << index_bits |
                                           place(i));
    }
    if (least != most) sorter_.sort(words, words, count, {}, threads_);

    const std::int64_t index_mask = (std::int64_t{1} << index_bits) - 1;
    std::int64_t tied = 0;  // negative if two neighbours differ only in their indices
    for (std::size_t i = 1; dropped > 0 && i < count; ++i)
      tied |= (words[i - 1] ^ words[i]) - index_mask - 1;
    if (tied >= 0) {
      for (std::size_t i = 0; i < count; ++i) words[i] &= index_mask;
      return;
    }
    for (std::size_t first = 0, end = 0; first < count; first = end) {
      const std::int64_t word = words[first];
      for (; end < count && (words[end] ^ word) <= index_mask; ++end) words[end] &= index_mask;
      if (end - first > 1) sort_places(words + first, end - first, Listed{words + first});
    }
  }

  struct Listed {
    std::size_t operator()(std::size_t i) const { return static_cast<std::size_t>(places[i]); }
    const std::int64_t* places;
  };

  KeySorter sorter_;
  const K* keys_ = nullptr;
  int index_bits_ = 0;
  std::size_t threads_ = 1;
};

}  // namespace weft
