#pragma once

#include "engine/cli/search.hpp"

namespace weft::cli {

/// Every rank must call it. Only the first rank's result has the best network.
SearchResult search_on_all_ranks(const Searching& searching);

}  // namespace weft::cli
