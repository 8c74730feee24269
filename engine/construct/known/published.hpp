// The least size and the least depth that have been published, which may be of two networks. Only
// the figures are here. docs/searching.md names their source and date.
#pragma once

#include <optional>

#include "engine/construct/design.hpp"

namespace weft {

/// There are figures for sorters and medians of pairs, from 3 to 64 inputs.
std::optional<Cost> published_best(const Property& property, std::size_t n, std::size_t arity);

}  // namespace weft
