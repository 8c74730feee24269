#pragma once

#include "engine/cli/command.hpp"

namespace weft::cli {

/// `weft plan sub-log-squared`, whose n may be far past 64 bits.
Exit plan_pipeline(const Arguments& arguments);

}  // namespace weft::cli
