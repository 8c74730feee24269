#pragma once

#include <string>

#include "weft/verify.hpp"

namespace weft {

struct OutputCount {
  /// In decimal, since it may pass 64 bits. Empty if time or memory ran out, as `reason` says.
  std::string digits;
  std::string reason;
};

/// The different 0/1 outputs of the network's first `layers` layers.
OutputCount count_outputs(const Network& network, std::size_t layers, const VerifyOptions& options);

}  // namespace weft
