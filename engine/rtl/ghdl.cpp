// Runs GHDL twice: for its netlist, and for the entity with the types of its ports.
#include <algorithm>

#include "engine/compile/child.hpp"
#include "engine/compile/compilers.hpp"
#include "engine/rtl/tools.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft::rtl {
namespace {

class Ghdl {
 public:
  Ghdl(const Request& request, const words::Limits& limits)
      : generics(request.settings),
        request_(request),
        limits_(limits),
        flags_(compile::split_flags(request.flags)) {
    for (const std::string& flag : flags_) {
      if (!flag.starts_with("--std=") && !flag.starts_with("--work=") && !flag.starts_with("-P") &&
          !flag.starts_with("-f"))
        fail("for VHDL, --cflags takes --std=, --work=, -P and -f, not {}", quote(flag));
    }
  }

  compile::ChildResult run(std::vector<std::string> arguments) const {
    arguments.insert(arguments.begin(), "ghdl");
    std::optional<compile::ChildResult> result = compile::run_child(arguments, "", "", limits_);
    if (!result) fail("this needs GHDL. On Debian or Ubuntu: sudo apt-get install ghdl");
    return std::move(*result);
  }

  compile::ChildResult synthesize(const std::string& form) const {
    std::vector<std::string> arguments{"--synth",   standard_,     "-fsynopsys",
                                       "-frelaxed", "--no-formal", "--out=" + form};
    arguments.insert(arguments.end(), flags_.begin(), flags_.end());
    for (const auto& [name, value] : generics)
      arguments.push_back(fmt::format("-g{}={}", name, value));
    for (const std::string& path : request_.paths)
      arguments.push_back(path[0] == '-' || path[0] == '@' ? "./" + path : path);
    arguments.emplace_back("-e");
    if (!request_.top.empty()) arguments.push_back(request_.top);
    return run(arguments);
  }

  // It learns from the errors which settings are no generics, and which standard the files need.
  compile::ChildResult netlist() {
    std::string first_errors;
    for (;;) {
      compile::ChildResult result = synthesize("raw");
      if (std::erase_if(generics, [&](const auto& generic) {
            return result.errors.find(
                       fmt::format("no generic \"{}\"", lower_case(generic.first))) != npos;
          }) > 0)
        continue;
      if (result.has_succeeded) return result;
      if (!first_errors.empty())
        fail("GHDL says:\n{}{}", trim(first_errors),
             first_errors.find("no top unit") != npos ? "\nSay which with --top" : "");
      first_errors = result.errors + " ";
      standard_ = "--std=93c";
    }
  }

  std::vector<std::string> simulator() const {
    std::vector<std::string> arguments{"ghdl",      "-c",        standard_,    "-fsynopsys",
                                       "-frelaxed", "-Wno-hide", "-Wno-shared"};
    arguments.insert(arguments.end(), flags_.begin(), flags_.end());
    return arguments;
  }

  Settings generics;

 private:
  const Request& request_;
  const words::Limits& limits_;
  const std::vector<std::string> flags_;
  std::string standard_ = "--std=08";
};

}  // namespace

Netlist elaborate_vhdl(const Request& request, const words::Limits& limits) {
  Ghdl ghdl(request, limits);
  const compile::ChildResult raw = ghdl.netlist();
  std::string top;
  const std::string verilog = verilog_from_ghdl(raw.output, top);
  Netlist netlist = elaborate_text(verilog, top, limits);
  netlist.is_vhdl = true;
  netlist.parameters = ghdl.generics;
  const std::string version = ghdl.run({"--version"}).output;
  netlist.tools = fmt::format("GHDL {} and {}",
                              compile::version_after(version.substr(0, version.find('(')), "GHDL "),
                              netlist.tools);
  netlist.warnings.clear();
  for (const std::string_view line : split(raw.errors, '\n')) {
    if (line.find("warning:") != npos) netlist.warnings.emplace_back(line);
  }
  for (Cell& cell : netlist.cells) cell.place.clear();
  // The numbers that kept the names apart.
  for (std::string& wire : netlist.wires) {
    for (std::size_t at = 0; (at = wire.find('$', 1)) != npos;)
      wire.erase(at, wire.find_first_not_of("0123456789", at + 1) - at);
  }
  netlist.simulator = ghdl.simulator();
  describe_entity(netlist, ghdl.synthesize("vhdl").output, request.paths);
  return netlist;
}

}  // namespace weft::rtl
