// A trace as a file for a simulator. Each cycle takes 1 us, which is long against a design's own
// delays. The inputs change at its start, and the clock's edge is in its middle.
#pragma once

#include "engine/hardware/trace.hpp"

namespace weft::hardware {

/// Throws Error unless the ending is .vcd, or that of Verilog or VHDL.
void check_trace_path(const std::string& path);

/// By the ending: a waveform, or a module `weft_testbench` that fails unless the claims hold. For
/// a trace without claims it prints, in each cycle, "weft:" and the bits of each port with results.
std::string trace_text(const std::string& path, const rtl::Netlist& netlist, const Layout& layout,
                       const Trace& trace);

/// The rest is shared within the folder.
struct Playback {
  /// Calls `set` for each change of an input, and `wait` before the edge and after it. The last
  /// cycle ends at the first of those.
  void play(const std::function<void(std::size_t port, const Levels&)>& set,
            const std::function<void(bool is_before_edge)>& wait) const;
  /// By port.
  std::vector<Levels> on_ports(const std::vector<Field>& keys, const std::vector<Field>& payloads,
                               const std::vector<Levels>& values, char rest) const;
  /// A condition on the number of cases that hold. A case is written by `counted`, with `both`
  /// between its parts. `equal` takes the port, the highest and lowest bit, the bits and their
  /// number.
  std::string holds(const Claim& claim, std::string_view counted, std::string_view both,
                    std::string_view equal) const;
  std::string complaint(const Claim& claim) const;
  std::string heading() const;

  const rtl::Netlist& netlist;
  const Layout& layout;
  const Trace& trace;
};

std::string verilog_testbench(const Playback& playback);
std::string vhdl_testbench(const Playback& playback);
inline std::string from_top(const Levels& levels) { return {levels.rbegin(), levels.rend()}; }

}  // namespace weft::hardware
