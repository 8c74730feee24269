#pragma once

#include <optional>

#include "engine/verify/sweep/product.hpp"
#include "kernels/program.hpp"

namespace weft {

/// The distinct states that `program`, with an output for each of the product's wires, makes of
/// the product's. Nothing if they would take more than `bytes`.
std::optional<StateSet> collect(const Product& product, kernels::Program program,
                                std::uint64_t bytes, Job& job);

}  // namespace weft
