// Van Voorhis's merge of four sorted lists. Deal each list into two or four columns, and merge each
// column. Then no column has more zeros than the one before, and the last has at most four fewer
// than the first, so a tail of two or four layers finishes.
#pragma once

#include <array>
#include <functional>

#include "engine/construct/design.hpp"

namespace weft {

/// It picks the number of columns at each level for its goal.
class FourWayMerge {
 public:
  using Lengths = std::array<std::uint64_t, 4>;
  /// Gets the lower wire first.
  using Compare = std::function<void(Wire low, Wire high, std::size_t layer)>;

  explicit FourWayMerge(Minimize goal) : goal_(goal) {}

  Cost cost(const Lengths& lengths) { return choice(lengths).cost; }
  /// Takes `cost` layers from `layer` on, and returns the wires in the order of their values.
  Wires draw(const std::array<Wires, 4>& lists, std::size_t layer, const Compare& compare);

  /// Only the tail, on four merged columns that fill the table row by row.
  static void draw_tail(Wires& table, const Compare& compare);

 private:
  struct Choice {
    Cost cost{};
    /// 1 where no list has two wires.
    std::size_t columns = 1;
  };
  Choice choice(const Lengths& lengths);

  Minimize goal_;
  std::map<Lengths, Choice> choices_;
};

}  // namespace weft
