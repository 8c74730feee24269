// Source code, from the command line: the options for its compiler, and what a verdict adds.
#pragma once

#include "engine/cli/command.hpp"
#include "engine/sources/sources.hpp"
#include "engine/support/json_line.hpp"

namespace weft::cli {

/// Without --type and --payload for a command that has those for what it writes.
Options code_options(bool with_types);

/// Its goal is a model.
sources::Task reading_task(const std::string& file, const Arguments& arguments);

/// Adds how source code was read: by which call and compiler, or as text.
void add_reading(const sources::Finding& finding, JsonLine& line, std::string& text);

/// Prints the verdict that a finding without a model holds.
Exit print_call(const std::string& file, const sources::Finding& finding,
                const Arguments& arguments);

}  // namespace weft::cli
