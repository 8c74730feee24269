#include "engine/hardware/testbench.hpp"

#include <filesystem>

#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft::hardware {
namespace {

std::string ending_of(const std::string& path) {
  return lower_case(std::filesystem::path(path).extension().string());
}

// For a comment or a message.
std::string harmless(std::string name) {
  std::erase_if(name, [](char c) { return !rtl::consists_of({&c, 1}, "_[]: "); });
  return name;
}

std::string waveform(const Playback& playback) {
  const std::vector<rtl::Port>& ports = playback.netlist.ports;
  std::string text =
      fmt::format("$timescale 1ns $end\n$scope module {} $end\n", playback.netlist.top);
  for (std::size_t i = 0; i < ports.size(); ++i)
    text += fmt::format("$var wire {} p{} {} $end\n", ports[i].bits.size(), i, ports[i].name);
  text += "$upscope $end\n$enddefinitions $end\n#0\n";
  const auto set = [&](std::size_t port, const Levels& levels) {
    text += fmt::format("b{} p{}\n", from_top(levels), port);
  };
  std::size_t halves = 0;
  playback.play(set, [&](bool) {
    if (++halves + 1 == 2 * playback.trace.inputs.size()) {
      const std::vector<Levels> outputs = playback.on_ports(
          playback.layout.results, playback.layout.payload_results, playback.trace.outputs, 'x');
      for (const std::uint32_t port : playback.layout.result_ports()) set(port, outputs[port]);
    }
    text += fmt::format("#{}\n", 500 * halves);
  });
  return text;
}

}  // namespace

std::vector<Levels> Playback::on_ports(const std::vector<Field>& keys,
                                       const std::vector<Field>& payloads,
                                       const std::vector<Levels>& values, char rest) const {
  std::vector<Levels> all;
  all.reserve(netlist.ports.size());
  for (const rtl::Port& port : netlist.ports) all.emplace_back(port.bits.size(), rest);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const Field& field = i < keys.size() ? keys[i] : payloads[i - keys.size()];
    all[field.port].replace(field.offset, field.width, values[i]);
  }
  return all;
}

void Playback::play(const std::function<void(std::size_t, const Levels&)>& set,
                    const std::function<void(bool)>& wait) const {
  std::vector<Levels> before(netlist.ports.size());
  for (std::size_t half = 0; half + 1 < 2 * trace.inputs.size(); ++half) {
    std::vector<Levels> now = on_ports(layout.keys, layout.payloads, trace.inputs[half / 2], '0');
    for (const auto& [port, levels] : layout.held) now[port] = levels;
    if (const auto& clock = trace.clock)
      now[clock->port][clock->offset] = (half % 2 == 1) == clock->rises ? '1' : '0';
    for (std::size_t i = 0; i < now.size(); ++i) {
      if (netlist.ports[i].direction == rtl::Port::input && now[i] != before[i]) set(i, now[i]);
    }
    wait(half % 2 == 0);
    before = std::move(now);
  }
}

std::string Playback::holds(const Claim& claim, std::string_view counted, std::string_view both,
                            std::string_view equal) const {
  std::vector<std::string> terms;
  for (const Claim::Case& own : claim.cases) {
    std::vector<std::string> tests;
    for (const auto& [field, levels] : own)
      tests.push_back(fmt::format(fmt::runtime(equal), field.port, field.offset + field.width - 1,
                                  field.offset, from_top(levels), field.width));
    terms.push_back(fmt::format(fmt::runtime(counted), join(tests, both)));
  }
  const std::string_view relation = claim.least != claim.most ? (claim.least > 0 ? ">=" : "<=")
                                    : netlist.is_vhdl         ? "="
                                                              : "==";
  return fmt::format("{} {} {}", join(terms, " + "), relation,
                     claim.least > 0 ? claim.least : claim.most);
}

std::string Playback::complaint(const Claim& claim) const {
  const auto& [field, levels] = claim.cases[0][0];
  if (claim.cases[0].size() > 1) return "a payload does not stay with its key";
  if (claim.cases.size() > 1) return "the results lack the key " + from_top(levels);
  return fmt::format("{} should be {}", harmless(layout.names_of(netlist, {&field, 1})),
                     from_top(levels));
}

std::string Playback::heading() const {
  return fmt::format("Written by Weft: inputs on which {} fails.", harmless(netlist.top));
}

void check_trace_path(const std::string& path) {
  if (!is_among(ending_of(path), ".vcd .v .sv .vhd .vhdl"))
    fail("--trace takes a file whose name ends in .vcd, .v, .sv or .vhd");
}

std::string trace_text(const std::string& path, const rtl::Netlist& netlist, const Layout& layout,
                       const Trace& trace) {
  const Playback playback{netlist, layout, trace};
  if (ending_of(path) == ".vcd") return waveform(playback);
  if (ending_of(path).starts_with(".vhd") != netlist.is_vhdl)
    fail("--trace: a testbench is in the design's own language");
  for (const rtl::Port& port : netlist.ports) {
    if (port.is_nested) fail("the type of the port {} is too involved for a testbench", port.name);
  }
  return netlist.is_vhdl ? vhdl_testbench(playback) : verilog_testbench(playback);
}

}  // namespace weft::hardware
