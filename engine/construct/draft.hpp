// A network under construction. Constructions speak of lists of wires, smallest value first, and
// may reorder those freely: a sorter always puts its results on its wires in ascending order, and
// rewrites the list to match. So the network is a standard one without a pass to untangle it.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "weft/network.hpp"

namespace weft {

using Wires = std::vector<Wire>;
using Lists = std::vector<Wires>;

/// A constant above all values. Sorters move it to the end of their list, and leave it out.
inline constexpr Wire padding = 0xFFFFFFFF;

class Draft {
 public:
  explicit Draft(std::size_t inputs) : inputs_(inputs) {}

  /// One sorter, as the next layer.
  void sort(std::span<Wire> wires);
  /// The next layer: a sorter on each block.
  void sort_each(const std::vector<std::span<Wire>>& blocks);
  /// The next layer: a sorter on each column of the table that `wires` fills row by row.
  void sort_columns(std::span<Wire> wires, std::size_t columns);

  /// Runs work(0), ..., work(count - 1) on disjoint wires, all from the current layer.
  template <class Work>
  void side_by_side(std::size_t count, Work work) {
    const std::size_t start = next_layer_;
    std::size_t end = start;
    for (std::size_t i = 0; i < count; ++i) {
      next_layer_ = start;
      work(i);
      end = std::max(end, next_layer_);
    }
    next_layer_ = end;
  }

  /// For constructions that number their own layers. `wires` ascend.
  void place(std::span<const Wire> wires, std::size_t layer);
  void place(std::size_t low, std::size_t high, std::size_t layer);

  Network network() &&;

 private:
  static constexpr Wire last_of_comparator = Wire{1} << 31;

  std::size_t inputs_;
  std::size_t next_layer_ = 0;
  std::vector<Wires> layers_;
};

/// Consecutive blocks of `size`; the first has only `offset` wires unless that is 0.
std::vector<std::span<Wire>> blocks(std::span<Wire> wires, std::size_t size,
                                    std::size_t offset = 0);

/// `parts` consecutive lists whose lengths differ by at most 1.
Lists split_evenly(const Wires& wires, std::size_t parts);

Wires concatenated(const Lists& lists);

}  // namespace weft
