#pragma once

#include "engine/cli/command.hpp"

namespace weft::cli {

/// Parses the command line, runs the command, and returns the exit code.
int run(const std::vector<Command>& table, int argc, char** argv);

}  // namespace weft::cli
