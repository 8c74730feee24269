// The generics become constants, and the ports signals of their own types. Inputs get literals, and
// outputs are copied to flat vectors.
#include <fmt/format.h>

#include "engine/hardware/testbench.hpp"
#include "engine/support/text.hpp"

namespace weft::hardware {
namespace {

constexpr std::string_view vhdl_opening = R"(library ieee;
use ieee.std_logic_1164.all;

entity weft_testbench is
end;

architecture replay of weft_testbench is
  function one_if(holds : boolean) return natural is begin return boolean'pos(holds); end;
  function weft_level(b : std_ulogic) return std_ulogic is begin return b; end;
  function weft_level(b : bit) return std_ulogic is begin return to_stdulogic(b); end;
  function weft_level(b : boolean) return std_ulogic is
  begin
    if b then return '1'; else return '0'; end if;
  end;
  function weft_image(v : std_logic_vector) return string is
    variable text : string(v'length downto 1);
  begin
    for i in v'range loop text(i + 1) := std_ulogic'image(to_x01(v(i)))(2); end loop;
    return text;
  end;
)";

void for_each_part(
    const rtl::Port& port,
    const std::function<void(const std::string&, std::size_t low, std::size_t width)>& visit) {
  const std::size_t width = port.bits.size() / port.parts.size();
  for (std::size_t i = 0; i < port.parts.size(); ++i)
    visit(port.parts[i], (port.parts.size() - 1 - i) * width, width);
}

bool is_scalar(const rtl::Port& port, std::size_t width) {
  return width == 1 && (port.parts.size() > 1 || port.definition.find('(') == npos);
}

std::string literal_for(const rtl::Port& port, const Levels& levels) {
  const cells::KeyType type{port.is_signed ? cells::KeyType::signed_ : cells::KeyType::unsigned_,
                            static_cast<unsigned>(levels.size())};
  if (port.is_integer) return type.text(number_of(levels));
  if (port.definition == "boolean") return levels == "1" ? "true" : "false";
  return fmt::format("{0}{1}{0}", is_scalar(port, levels.size()) ? '\'' : '"', from_top(levels));
}

std::string flattened(const rtl::Port& port, const std::string& part, std::size_t width) {
  if (port.is_integer)
    return fmt::format("std_logic_vector(ieee.numeric_std.to_{}signed({}, {}))",
                       port.is_signed ? "" : "un", part, width);
  if (is_scalar(port, width)) return fmt::format("(others => weft_level({}))", part);
  return fmt::format(
      "{}({})",
      port.definition.find("bit_vector") != npos ? "to_stdlogicvector" : "std_logic_vector", part);
}

// Adds to the generic map.
std::string constants_for(const rtl::Netlist& netlist, std::string_view declaration,
                          std::vector<std::string>& map) {
  std::string text;
  for (const std::string_view listed : split(declaration.substr(0, declaration.find(':')), ',')) {
    const std::string_view name = trim(listed.substr(listed.starts_with("constant ") ? 9 : 0));
    std::string_view type = trim(declaration.substr(declaration.find(':') + 1));
    if (type.starts_with("in ")) type.remove_prefix(3);
    std::string rest(type);
    for (const auto& [set, value] : netlist.parameters) {
      const bool is_text =
          lower_case(type).find("string") != npos || lower_case(type).find("vector") != npos;
      if (lower_case(set) == lower_case(name))
        rest = fmt::format("{0} := {1}{2}{1}", type.substr(0, type.find(" :=")),
                           is_text ? "\"" : "", value);
    }
    text += fmt::format("  constant {} : {};\n", name, rest);
    map.push_back(fmt::format("{0} => {0}", name));
  }
  return text;
}

}  // namespace

std::string vhdl_testbench(const Playback& playback) {
  const rtl::Netlist& netlist = playback.netlist;
  std::string text = fmt::format("-- {}\n{}{}", playback.heading(), netlist.context, vhdl_opening);
  std::vector<std::string> generics, connections;
  for (const std::string& declaration : netlist.generics)
    text += constants_for(netlist, declaration, generics);
  for (const rtl::Port& port : netlist.ports) {
    text += fmt::format("  signal {} : {};\n", port.name, port.subtype);
    connections.push_back(fmt::format("{0} => {0}", port.name));
  }
  std::string copies, print = "    report \"weft:\"";
  for (const std::uint32_t number : playback.layout.result_ports()) {
    const rtl::Port& port = netlist.ports[number];
    text += fmt::format("  signal weft_port{} : std_logic_vector({} downto 0);\n", number,
                        port.bits.size() - 1);
    print += fmt::format(" & \" \" & weft_image(weft_port{})", number);
    for_each_part(port, [&](const std::string& part, std::size_t low, std::size_t width) {
      copies += fmt::format("  weft_port{}({} downto {}) <= {};\n", number, low + width - 1, low,
                            flattened(port, part, width));
    });
  }
  text += fmt::format(
      "begin\n  under_test : entity work.{}{} port map ({});\n{}  process\n  begin\n", netlist.top,
      generics.empty() ? "" : " generic map (" + join(generics, ", ") + ")",
      join(connections, ", "), copies);
  playback.play(
      [&](std::size_t number, const Levels& levels) {
        const rtl::Port& port = netlist.ports[number];
        for_each_part(port, [&](const std::string& part, std::size_t low, std::size_t width) {
          text +=
              fmt::format("    {} <= {};\n", part, literal_for(port, levels.substr(low, width)));
        });
      },
      [&](bool is_before_edge) {
        text += "    wait for 500 ns;\n" +
                (is_before_edge && playback.trace.claims.empty() ? print + ";\n" : "");
      });
  for (const Claim& claim : playback.trace.claims)
    text += fmt::format(
        "    assert {} report \"{}\" severity failure;\n",
        playback.holds(claim, "one_if({})", " and ", "weft_port{0}({1} downto {2}) = \"{3}\""),
        playback.complaint(claim));
  return text + "    report \"right\";\n    wait;\n  end process;\nend;\n";
}

}  // namespace weft::hardware
