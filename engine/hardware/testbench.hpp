// A trace as a file for the user's own tools.
#pragma once

#include "engine/hardware/trace.hpp"

namespace weft::hardware {

/// Throws Error unless the ending is .vcd, or that of Verilog or VHDL.
void check_trace_path(const std::string& path);

/// By the ending: a waveform, or a module `weft_testbench` that fails while the fault is there.
std::string trace_text(const std::string& path, const rtl::Netlist& netlist, const Layout& layout,
                       const Trace& trace);

}  // namespace weft::hardware
