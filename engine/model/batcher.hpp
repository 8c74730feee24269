// Batcher's odd-even merge for lists of any lengths. It is both a construction and the way in
// which a k-sorter is spelled out in 2-sorters, so it lies below both.
//
// The functions call compare(low, high, layer), in an order in which the comparators can be
// applied. They start at `layer`, and return the layer after their last.
#pragma once

#include <algorithm>
#include <cstddef>

namespace weft {

/// The places first, first + stride, ... of an array.
struct Run {
  std::size_t first, size, stride = 1;

  std::size_t operator[](std::size_t i) const { return first + i * stride; }
  Run evens() const { return {first, (size + 1) / 2, 2 * stride}; }
  Run odds() const { return {first + stride, size / 2, 2 * stride}; }
};

/// Two sorted runs end sorted along `a` and then `b`. Once the even and the odd places are merged,
/// the evens hold 0, 1 or 2 zeros more than the odds, so one layer of neighbours finishes.
template <class Compare>
std::size_t odd_even_merge(Run a, Run b, Compare&& compare, std::size_t layer = 0) {
  if (a.size == 0 || b.size == 0) return layer;
  if (a.size == 1 && b.size == 1) {
    compare(a[0], b[0], layer);
    return layer + 1;
  }
  const std::size_t after_evens = odd_even_merge(a.evens(), b.evens(), compare, layer);
  layer = std::max(after_evens, odd_even_merge(a.odds(), b.odds(), compare, layer));
  const auto along = [&](std::size_t i) { return i < a.size ? a[i] : b[i - a.size]; };
  for (std::size_t i = 1; i + 1 < a.size + b.size; i += 2) compare(along(i), along(i + 1), layer);
  return layer + 1;
}

template <class Compare>
std::size_t odd_even_merge_sort(Run run, Compare&& compare, std::size_t layer = 0) {
  if (run.size < 2) return layer;
  const Run low{run.first, run.size / 2, run.stride};
  const Run high{run[low.size], run.size - low.size, run.stride};
  const std::size_t after_low = odd_even_merge_sort(low, compare, layer);
  return odd_even_merge(low, high, compare,
                        std::max(after_low, odd_even_merge_sort(high, compare, layer)));
}

}  // namespace weft
