#pragma once

namespace weft::cli {

/// Parses the command line, runs the command, and returns the exit code.
int run(int argc, char** argv);

}  // namespace weft::cli
