// Decision diagrams for circuits that count. Those of an adder's sum bits are huge in terms of the
// inputs, unless these happen to be in the right order. So gates are taken fewest variables first,
// and the inputs are added up as the gates allow (pool.hpp), which keeps every diagram small.
#pragma once

#include "engine/verify/job.hpp"

namespace weft::bdd {

/// The job must be about a circuit. It need not be monotone.
Fault check_by_counting(Job& job);

}  // namespace weft::bdd
