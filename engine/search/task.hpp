// What a search is for, in the terms that all its methods share: certain 0/1 inputs must come out
// sorted. A standard network that gets one rank right has the smaller values below it, so a
// selection is right just when it sorts the inputs of one or two weights.
#pragma once

#include <optional>

#include "engine/construct/known/sequence.hpp"

namespace weft::searching {

struct Task {
  Task(std::size_t inputs, std::size_t widest, const Property& wanted);

  /// Whether the first cost is strictly the better one. Being within `max_depth` comes first.
  bool better(Cost a, Cost b) const;
  bool fits(Cost cost) const { return !max_depth || cost.depth <= *max_depth; }
  bool minds_depth() const { return minimize == Minimize::depth || max_depth; }
  /// The state with that many ones, sorted.
  Mask sorted_state(std::size_t ones) const { return first_wires(n) & ~first_wires(n - ones); }

  std::size_t n;
  std::size_t arity;
  Property property;
  /// The numbers of ones that matter.
  std::vector<std::size_t> weights;
  /// Whether the mirror image of a solution is a solution, and a solution can be its own.
  bool mirrors = false;

  Minimize minimize = Minimize::size;
  std::optional<std::size_t> max_depth;
  /// Comparators that every solution begins with.
  Sequence prefix;
};

}  // namespace weft::searching
