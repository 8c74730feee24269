// Batcher's odd-even merge for lists of any lengths. It is both a construction and the way in
// which a k-sorter is spelled out in 2-sorters, so it lies below both.
#pragma once

#include <cstddef>

namespace weft {

/// The places first, first + stride, ... of an array.
struct Run {
  std::size_t first, size, stride = 1;

  std::size_t operator[](std::size_t i) const { return first + i * stride; }
  Run evens() const { return {first, (size + 1) / 2, 2 * stride}; }
  Run odds() const { return {first + stride, size / 2, 2 * stride}; }
};

/// Calls compare(low, high) so that two sorted runs end sorted along `a` and then `b`.
/// Once the even and the odd places are merged, the evens hold 0, 1 or 2 zeros more than the
/// odds, so one layer of neighbours finishes their interleaving.
template <class Compare>
void odd_even_merge(Run a, Run b, Compare&& compare) {
  if (a.size == 0 || b.size == 0) return;
  if (a.size == 1 && b.size == 1) return compare(a[0], b[0]);
  odd_even_merge(a.evens(), b.evens(), compare);
  odd_even_merge(a.odds(), b.odds(), compare);
  const auto along = [](Run x, Run y, std::size_t i) { return i < x.size ? x[i] : y[i - x.size]; };
  const std::size_t evens = a.evens().size + b.evens().size;
  for (std::size_t i = 0; i < a.odds().size + b.odds().size && i + 1 < evens; ++i) {
    const std::size_t odd = along(a.odds(), b.odds(), i);
    const std::size_t even = along(a.evens(), b.evens(), i + 1);
    // After an odd-sized `a`, the two swap places along `b`.
    if (a.size % 2 == 1 && i >= a.odds().size) {
      compare(even, odd);
    } else {
      compare(odd, even);
    }
  }
}

template <class Compare>
void odd_even_merge_sort(Run run, Compare&& compare) {
  if (run.size < 2) return;
  const Run low{run.first, run.size / 2, run.stride};
  const Run high{run[low.size], run.size - low.size, run.stride};
  odd_even_merge_sort(low, compare);
  odd_even_merge_sort(high, compare);
  odd_even_merge(low, high, compare);
}

}  // namespace weft
