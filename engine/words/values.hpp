// An address or the amount of a shift that depends on the keys is mostly one of a few.
#pragma once

#include "engine/words/graph.hpp"

namespace weft::words {

/// All the values that a word can have, and perhaps more. Empty if those are too many.
std::vector<std::uint64_t> possible_values(Graph& graph, const Word& word);

}  // namespace weft::words
