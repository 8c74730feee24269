#pragma once

#include "weft/build.hpp"

namespace weft {

/// A kind of the catalogue whose role is `circuit`. Its notes record the seed and what is known.
Circuit build_circuit(std::string_view kind, const BuildOptions& options);

}  // namespace weft
