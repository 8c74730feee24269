// Verilog and VHDL, from the command line.
#pragma once

#include "engine/cli/command.hpp"
#include "engine/hardware/layout.hpp"
#include "weft/verify.hpp"

namespace weft::cli {

Options hardware_options();
/// Those that only `verify` has.
Options hardware_verdict_options();

/// Throws Error for an option that is for the other kind of file.
hardware::Options read_hardware_options(std::vector<std::string> files, const Arguments& arguments);
void refuse_hardware_options(const std::string& file, const Arguments& arguments,
                             const Options& options);

/// Prints the verdict on the design that these files make together.
Exit verify_hardware(const std::vector<std::string>& files, const Arguments& arguments,
                     const VerifyOptions& options);

}  // namespace weft::cli
