// CaDiCaL on the negated property. It wins where a network connects all its wires early, so that
// sets of states explode, but each step of the argument for it is local.
#pragma once

#include <optional>

#include "engine/verify/sat/solver.hpp"

namespace weft {

/// The order that the groups have at their cut.
Formula::Cut known_order(const Groups& groups, const Network& network);

class SatSearch {
 public:
  /// Only inputs that have the `known` order at its cut count. Throws Undecided if the formula
  /// would pass the memory budget.
  SatSearch(Job& job, Formula::Cut known);

  /// Nothing if `seconds` were not enough. The next call goes on from there.
  std::optional<Fault> run(double seconds);

 private:
  void load(bool strict);

  Job& job_;
  Formula::Cut cut_;
  std::optional<Solver> solver_;
  bool strict_ = true;
};

}  // namespace weft
