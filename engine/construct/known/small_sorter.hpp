#pragma once

#include "weft/network.hpp"

namespace weft {

/// A sorter of pairs from the catalogue, under merges past its sizes. It is made without
/// comparing the other constructions, for callers that are waiting to sort.
Network small_sorter(std::size_t inputs);

}  // namespace weft
