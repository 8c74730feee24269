// Lets `sets` and `sat` prove the sub-networks that `order` cannot, such as irregular small
// sorters.
#pragma once

#include "engine/verify/job.hpp"
#include "engine/verify/order/prover.hpp"

namespace weft::order {

/// All its tries together get a few seconds.
Helper helper_for(Job& job);

}  // namespace weft::order
