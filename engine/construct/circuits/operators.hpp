#pragma once

#include <optional>

#include "weft/build.hpp"

namespace weft {

/// An input of the two middle weights on which fewer than 3/4 of the family are right, if any.
std::optional<std::string> three_quarters_fail_on(std::span<const Circuit> family);

/// `derandomize`, for a family that has passed that test.
Circuit vote_among(std::span<const Circuit> family);

}  // namespace weft
