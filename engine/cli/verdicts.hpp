// Running a verification from the command line, and showing its verdict.
#pragma once

#include <optional>

#include "engine/cli/common.hpp"
#include "weft/verify.hpp"

namespace weft::cli {

Option property_option();
/// --time-limit, --memory and --threads.
Options budget_options();

std::optional<Property> read_property(const Arguments& arguments);
VerifyOptions read_verify_options(const Arguments& arguments);

/// Calls `work` with options that draw a progress bar and answer Ctrl-C.
void with_progress(VerifyOptions options, const std::function<void(const VerifyOptions&)>& work);

Verdict verify_model(const Model& model, const std::optional<Property>& property,
                     const VerifyOptions& options);

JsonLine verdict_json(const std::string& file, const Verdict& verdict);
std::string verdict_text(const std::string& file, const Verdict& verdict, bool in_colour = true);

/// Of two files' exit codes, the one that wins.
Exit worse(Exit a, Exit b);
Exit exit_code(const Verdict& verdict);

}  // namespace weft::cli
