// A few runs of a network on extreme inputs, from which sorters are guessed.
#pragma once

#include <algorithm>
#include <array>

#include "engine/model/batcher.hpp"
#include "engine/verify/order/piece.hpp"
#include "engine/verify/order/relation.hpp"

namespace weft::order {

class Probes {
 public:
  /// The inputs agree with `start`.
  explicit Probes(const Relation& start) : values_(start.wires()) {
    const std::vector<std::vector<Wire>> orders = start.extreme_orders(runs);
    for (std::size_t run = 0; run < runs; ++run) {
      for (std::size_t rank = 0; rank < start.wires(); ++rank)
        values_[orders[run][rank]][run] =
            static_cast<std::int16_t>(static_cast<int>(rank) - 0x8000);
    }
  }

  void apply(std::span<const Wire> sorter) {
    if (sorter.size() == 2) return compare(sorter[0], sorter[1]);
    odd_even_merge_sort({0, sorter.size()}, [&](std::size_t low, std::size_t high, std::size_t) {
      compare(sorter[low], sorter[high]);
    });
  }

  /// Sorts the wires by one run. Returns whether the other runs agree, but for the order among
  /// neighbours with the same use, where that is not `exact`.
  template <class UseOf>
  bool seem_sorted(std::vector<Wire>& wires, UseOf use_of) const {
    std::ranges::sort(wires, {}, [&](Wire wire) { return values_[wire][0]; });
    Values highest, floor;
    highest.fill(-0x8000);
    Use last = Use::exact;
    for (const Wire wire : wires) {
      const Use use = use_of(wire);
      if (std::exchange(last, use) != use || use == Use::exact) floor = highest;
      const Values own = values_[wire];
      int wrong = 0;
      for (std::size_t i = 0; i < runs; ++i) wrong |= own[i] < floor[i] ? 1 : 0;
      if (wrong != 0) return false;
      for (std::size_t i = 0; i < runs; ++i) highest[i] = std::max(highest[i], own[i]);
    }
    return true;
  }

 private:
  static constexpr std::size_t runs = 16;
  // Ranks are offset to fit, since SSE2 has signed minima only.
  using Values = std::array<std::int16_t, runs>;

  void compare(Wire low, Wire high) {
    const Values a = values_[low], b = values_[high];
    Values least, most;
    for (std::size_t i = 0; i < runs; ++i) least[i] = std::min(a[i], b[i]);
    for (std::size_t i = 0; i < runs; ++i) most[i] = std::max(a[i], b[i]);
    values_[low] = least;
    values_[high] = most;
  }

  std::vector<Values> values_;  // by wire
};

}  // namespace weft::order
