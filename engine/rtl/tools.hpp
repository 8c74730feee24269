// From the files of a design to its netlist, by Yosys and GHDL as child processes.
#pragma once

#include "engine/rtl/netlist.hpp"

namespace weft::rtl {

using Settings = std::vector<std::pair<std::string, std::string>>;

struct Request {
  std::vector<std::string> paths{};
  /// If it is empty, there must be one module that no other uses.
  std::string top{};
  /// As NAME and VALUE. Those that are parameters of the top module are set.
  Settings settings{};
  /// -I and -D for Verilog; --std, --work, -P and -f for VHDL.
  std::string flags{};
};

bool has_hardware_ending(const std::string& path);
/// By the ending of its name, unless it plainly holds something else.
bool is_hardware(const std::string& path);

/// Throws Error, with the tool's own words if it is the tool that refuses.
Netlist elaborate(const Request& request, const words::Limits& limits);

/// The rest is shared within the folder. The request's names and values have been checked.
Netlist elaborate_verilog(const Request& request, const words::Limits& limits);
Netlist elaborate_vhdl(const Request& request, const words::Limits& limits);
/// Verilog of Weft's own making.
Netlist elaborate_text(const std::string& verilog, const std::string& top,
                       const words::Limits& limits);
/// Sets `top` to the name of the first module in GHDL's netlist.
std::string verilog_from_ghdl(std::string_view raw, std::string& top);
/// Adds the types of the ports, from the VHDL that GHDL prints.
void describe_entity(Netlist& netlist, const std::string& printed,
                     const std::vector<std::string>& paths);
/// Adds what the syntax tree of Yosys's `read_slang` says about the top module's ports, and puts
/// them in its order.
struct SlangTop {
  explicit SlangTop(std::string_view json);
  void describe_ports(Netlist& netlist) const;

  std::string name;
  std::vector<std::string> parameters;
  std::vector<std::pair<std::string, std::string>> ports;  // with their types
};

bool consists_of(std::string_view text, std::string_view beside_letters_and_digits);
[[noreturn]] void fail_without_top(const std::vector<std::string>& candidates);

}  // namespace weft::rtl
