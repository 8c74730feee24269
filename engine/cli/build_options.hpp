// What `build` and `plan` have in common.
#pragma once

#include <optional>

#include "engine/cli/command.hpp"
#include "weft/build.hpp"

namespace weft::cli {

Options construction_options();
Options circuit_options();
Option gates_option();
std::optional<Gates> read_gates(const Arguments& arguments);
BuildOptions read_build_options(const Arguments& arguments);

}  // namespace weft::cli
