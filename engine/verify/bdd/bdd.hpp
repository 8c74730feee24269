// The method `bdd`: binary decision diagrams, gate by gate. Majority has one of about n^2 / 4 nodes
// in any order of its inputs, and so do most of the gates on the way to it. It does not assume that
// the circuit is monotone.
#pragma once

#include "engine/verify/job.hpp"

namespace weft {

Fault check_by_diagrams(Job& job);

}  // namespace weft
