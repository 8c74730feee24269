// `sets` and `sat` on a network, in turns. The cost of each step of `sets` is known beforehand and
// that of `sat` is not. So before a long step, `sat` gets time in proportion to it: whichever
// method is the right one, a bounded multiple of its time goes to the other.
#pragma once

#include "engine/lower/formula.hpp"
#include "engine/verify/job.hpp"

namespace weft {

/// If there is no `known` order yet, nothing has been tried: samples come before the first step
/// that is not quick, and `order` gets a turn before `sat`.
Fault take_turns(Job& job, std::optional<Formula::Cut> known);

}  // namespace weft
