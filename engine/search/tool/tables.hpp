#pragma once

#include "engine/construct/known/entries.hpp"

namespace weft {

/// The page docs/catalogue.md.
std::string catalogue_tables(const Catalogue& catalogue);

}  // namespace weft
