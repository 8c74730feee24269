// SAT on a whole design, for what is no network. Zeros and ones are not enough there. But if keys
// are only compared and moved, their weak ordering decides everything, and n values make every one.
#pragma once

#include "engine/cells/design.hpp"
#include "engine/words/satisfy.hpp"

namespace weft::cells {

/// Whether some keys that the design allows make this bit 1.
words::Answer search_keys(Design& design, const Word& condition, const words::Limits& limits,
                          double seconds);

/// Whether some input meets one of these hazards; or, `with_results`, breaks the property. It adds
/// to the design's graph.
words::Answer search_whole(Design& design, const Expectation& expected,
                           std::span<const std::size_t> hazards, bool with_results,
                           const words::Limits& limits);

}  // namespace weft::cells
