// Decision diagrams for circuits that count. Those of an adder's sum bits are huge in terms of the
// inputs, unless these happen to be in the right order. So gates are taken fewest variables first,
// and the inputs are added up as the gates allow (pool.hpp), which keeps every diagram small.
#pragma once

#include "engine/verify/job.hpp"

namespace weft::bdd {

struct Policy {
  /// Beside full adders: half adders, or else wide ones.
  bool has_half_adders;
  /// Those are looked for only before a gate that would have more variables than this.
  std::size_t widest;
  /// Nor once the pool has no more variables than this, so that the last adder forgets nothing.
  std::size_t fewest = 0;
};
/// For adders as people write them, and for two kinds of circuit that synthesis makes of them.
inline constexpr Policy as_written{true, 2}, for_trees{false, 3}, for_compressors{false, 24};
/// Where it has merged a half adder into its neighbours, that shows only in wider gates.
inline constexpr Policy for_merged{true, 4, 30}, for_more_merged{true, 6, 30};

/// With each of those policies. The job must be about a circuit, which need not be monotone.
Fault check_by_counting(Job& job);
Fault check_with(Job& job, std::vector<Policy> policies);

}  // namespace weft::bdd
