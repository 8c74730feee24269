#pragma once

#include "engine/cli/command.hpp"
#include "weft/verify.hpp"

namespace weft::cli {

/// Reads one file and verifies it.
using Verification = std::function<Verdict(const VerifyOptions&)>;
/// Runs a verification somewhere else than in this process alone.
using Spread = std::function<Verdict(const Verification&, const VerifyOptions&)>;

Command verify_command(const Spread& spread);

}  // namespace weft::cli
