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

  Settings generics;

 private:
  const Request& request_;
  const words::Limits& limits_;
  const std::vector<std::string> flags_;
  std::string standard_ = "--std=08";
};

// From the "wrap_x (3 downto 0) <= std_logic_vector(x ( 0));" of an array's elements, left to
// right.
void find_parts(Port& port, const std::vector<std::string_view>& lines) {
  const std::string name = lower_case(port.name);
  std::vector<std::int64_t> numbers;
  for (const std::string_view line : lines) {
    const std::size_t wrapper = line.find("wrap_" + name);
    if (wrapper == npos || line.find("<=") == npos ||
        line.substr(wrapper + 5 + name.size()).find_first_of(" );") != 0)
      continue;
    port.is_integer =
        port.is_integer ||
        std::ranges::any_of(std::array{"to_integer", "to_signed", "to_unsigned"},
                            [&](const char* word) { return line.find(word) != npos; });
    port.is_signed =
        port.is_signed ||
        std::ranges::any_of(std::array{"_signed", " signed", "(signed"}, [&](const char* word) {
          return line.find(word + std::string("(")) != npos ||
                 line.find(word + std::string(" (")) != npos;
        });
    const std::size_t at = port.direction == Port::input ? line.find(name + " (", line.find("<="))
                           : line.starts_with("  " + name + " (") ? 2
                                                                  : npos;
    if (at == npos || is_word_character(line[at - 1])) continue;
    const std::string_view rest = line.substr(at + name.size() + 2),
                           index = trim(rest.substr(0, rest.find(')')));
    const std::string_view after = trim(rest.substr(std::min(rest.size(), rest.find(')') + 1)));
    if (!consists_of(index, "-")) continue;
    numbers.push_back(std::strtoll(std::string(index).c_str(), nullptr, 10));
    if (after.starts_with('(') || after.starts_with('.')) continue;
    port.parts.push_back(fmt::format("{}({})", port.name, index));
  }
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  if (numbers.empty()) return void(port.parts = {port.name});
  port.ascends = numbers.front() < numbers.back();
  port.lowest_index = std::min(numbers.front(), numbers.back());
  if (port.bits.size() > numbers.size()) port.item_width = port.bits.size() / numbers.size();
}

// GHDL prints the entity with a line for each declaration.
void describe_entity(Netlist& netlist, const std::string& printed) {
  const std::string lower = lower_case(printed);
  const std::size_t start = lower.rfind("entity " + lower_case(netlist.top) + " is");
  if (start == npos) fail("Weft cannot read the entity that GHDL prints");
  const std::size_t body = lower.rfind("architecture rtl of " + lower_case(netlist.top) + " is");
  for (const std::string_view line : split(std::string_view(printed).substr(0, start), '\n')) {
    const bool is_clause =
        line.starts_with("library ") || line.starts_with("use ") || line.starts_with("context ");
    if (!line.empty())
      netlist.context = is_clause ? netlist.context + std::string(line) + "\n" : "";
  }
  bool are_ports = false;
  for (std::string_view line :
       split(std::string_view(printed).substr(start, lower.find("\nend", start) - start), '\n')) {
    are_ports = are_ports || trim(line).starts_with("port");
    line = trim(line.substr(0, line.find(';')));
    const std::size_t colon = line.find(':');
    if (colon != npos && !are_ports) netlist.generics.emplace_back(line);
    if (colon == npos || !are_ports) continue;
    std::string_view subtype = trim(line.substr(colon + 1, line.find(":=") - colon - 1));
    if (is_among(subtype.substr(0, subtype.find(' ')), "in out inout buffer"))
      subtype.remove_prefix(subtype.find(' ') + 1);
    for (const std::string_view name : split(line.substr(0, colon), ',')) {
      for (Port& port : netlist.ports) {
        if (lower_case(port.name) == lower_case(trim(name))) port.subtype = subtype;
      }
    }
  }
  const std::vector<std::string_view> lines =
      split(std::string_view(lower).substr(std::min(body, lower.size())), '\n');
  for (Port& port : netlist.ports) {
    const std::string subtype = lower_case(port.subtype);
    port.is_signed = subtype.starts_with("signed");
    port.ascends = subtype.find(" to ") != npos && subtype.find("range") == npos;
    find_parts(port, lines);
  }
}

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
  describe_entity(netlist, ghdl.synthesize("vhdl").output);
  return netlist;
}

}  // namespace weft::rtl
