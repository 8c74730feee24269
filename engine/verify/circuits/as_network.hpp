// A circuit that was made from a network still is one: gates with the same inputs are the outputs
// of one sorter, and no value goes into two sorters. The methods for networks then apply.
#pragma once

#include <functional>

#include "engine/verify/job.hpp"

namespace weft {

/// Runs `method` on the network in `circuit`, which must compute what the job's circuit does.
/// Nothing if it is no network. A fault is an input of the circuit.
std::optional<Fault> check_as_network(Job& job, const Circuit& circuit,
                                      const std::function<Fault(Job&)>& method);

}  // namespace weft
