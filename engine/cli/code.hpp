// A call into source code, from the command line: its options, and its verdict.
#pragma once

#include "engine/cli/command.hpp"
#include "weft/code.hpp"

namespace weft::cli {

/// Without --type and --payload for a command that has those for what it writes.
Options code_options(bool with_types);
/// Nothing without --call.
std::optional<CodeOptions> read_code_options(const Arguments& arguments);

Network load_call(const std::string& file, const CodeOptions& code, const Arguments& arguments);
/// Prints the verdict.
Exit verify_call(const std::string& file, const CodeOptions& code, const Arguments& arguments,
                 const VerifyOptions& options);

}  // namespace weft::cli
