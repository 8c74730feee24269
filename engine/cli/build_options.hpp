// What `build`, `plan` and `search` have in common.
#pragma once

#include <optional>

#include "engine/cli/command.hpp"
#include "weft/build.hpp"

namespace weft::cli {

Options goal_options();
Options construction_options();
Options circuit_options();
Option gates_option();
std::optional<Gates> read_gates(const Arguments& arguments);
BuildOptions read_build_options(const Arguments& arguments);
/// The output's path. Throws if its ending promises another format than JSON.
std::string json_output(const Arguments& arguments, std::string_view command);

}  // namespace weft::cli
