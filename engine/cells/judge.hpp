// The verdict on a design: first hard keys, then the network in it, and for what is left SAT.
#pragma once

#include "engine/cells/trials.hpp"
#include "weft/verify.hpp"

namespace weft::cells {

struct Judgement {
  /// It has no counterexample of bits. `failure` has the keys.
  Verdict verdict;
  std::optional<Failure> failure{};
  /// Of the network or circuit that was found; nothing where there was none.
  std::optional<std::size_t> comparators{};
};

/// `sorts`; or for one result the median, or that of the two middle ranks which it gives.
Property default_property(const Design& design);

/// Throws Undecided only where the job must stop.
Judgement judge(Design& design, const Property& property, const words::Limits& limits);

/// Likewise for keys of one bit and one result, by the methods for circuits.
Judgement judge_vote(Design& design, const Property& property, const words::Limits& limits);

}  // namespace weft::cells
