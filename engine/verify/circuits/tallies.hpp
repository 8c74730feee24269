// `sets` for circuits that count. Inputs are joined into groups as gates connect them. A group's
// state is the values of its nodes that are still needed, together with how many of its inputs are
// 1. Behind a tree of adders, a group of m inputs has only about m states, however the adders are
// written. It does not assume that the circuit is monotone.
#pragma once

#include "engine/verify/job.hpp"

namespace weft {

/// `circuit` must compute what the job's does. Nothing if the states take more than `seconds`, more
/// than the memory budget, or more than 64 nodes.
std::optional<Fault> check_by_tallies(Job& job, const Circuit& circuit, double seconds);

}  // namespace weft
