// Each cycle takes 10 ns. The inputs change at its start, and the clock's edge is in its middle.
#include "engine/hardware/testbench.hpp"

#include <algorithm>
#include <filesystem>

#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft::hardware {
namespace {

std::string ending_of(const std::string& path) {
  return lower_case(std::filesystem::path(path).extension().string());
}

std::string from_top(const Levels& levels) { return {levels.rbegin(), levels.rend()}; }

class TraceWriter {
 public:
  TraceWriter(const rtl::Netlist& netlist, const Layout& layout, const Trace& trace)
      : netlist_(netlist), ports_(netlist.ports), layout_(layout), trace_(trace) {}

  std::string vcd() const {
    std::string text = fmt::format("$timescale 1ns $end\n$scope module {} $end\n", netlist_.top);
    for (std::size_t i = 0; i < ports_.size(); ++i)
      text += fmt::format("$var wire {} p{} {} $end\n", ports_[i].bits.size(), i, ports_[i].name);
    text += "$upscope $end\n$enddefinitions $end\n";
    const auto set = [&](std::size_t port, const Levels& levels) {
      text += fmt::format("b{} p{}\n", from_top(levels), port);
    };
    play(set, [&](std::size_t time) { text += fmt::format("#{}\n", time); });
    const std::vector<Levels> outputs =
        on_ports(layout_.results, layout_.payload_results, trace_.outputs, 'x');
    for (std::size_t i = 0; i < ports_.size(); ++i) {
      if (ports_[i].direction == rtl::Port::output) set(i, outputs[i]);
    }
    return text + fmt::format("#{}\n", 10 * trace_.inputs.size());
  }

  std::string verilog() const {
    std::string text =
        fmt::format("// {}\n`timescale 1ns / 1ps\nmodule weft_testbench;\n", heading());
    std::vector<std::string> connections, parameters;
    for (std::size_t i = 0; i < ports_.size(); ++i) {
      const rtl::Port& port = ports_[i];
      const std::size_t width = port.bits.size(), item = std::max<std::size_t>(port.item_width, 1);
      text += fmt::format("  {} [{}:0] port{};\n",
                          port.direction == rtl::Port::input ? "reg" : "wire", width - 1, i);
      connections.push_back(
          fmt::format(".{}({}{})", escaped(port.name), port.is_unpacked ? "array" : "port", i));
      if (!port.is_unpacked) continue;
      text += fmt::format("  wire {}[{}:0] array{} [{}:0];\n", port.is_signed ? "signed " : "",
                          item - 1, i, width / item - 1);
      for (std::size_t at = 0; at < width; at += item)
        text += fmt::format(fmt::runtime(port.direction == rtl::Port::input
                                             ? "  assign array{0}[{1}] = port{0}[{2} +: {3}];\n"
                                             : "  assign port{0}[{2} +: {3}] = array{0}[{1}];\n"),
                            i, at / item, at, item);
    }
    for (const auto& [name, value] : netlist_.parameters)
      parameters.push_back(fmt::format(".{}({})", name, value));
    text += fmt::format("  {} {}under_test ({});\n  initial begin\n", escaped(netlist_.top),
                        parameters.empty() ? "" : "#(" + join(parameters, ", ") + ") ",
                        join(connections, ", "));
    play(
        [&](std::size_t port, const Levels& levels) {
          text += fmt::format("    port{} = {}'b{};\n", port, levels.size(), from_top(levels));
        },
        [&](std::size_t time) { text += time > 0 ? "    #5;\n" : ""; });
    text += "    #4;\n";
    for (const Claim& claim : trace_.claims) {
      const std::string count =
          cases(claim, "({} ? 1 : 0)", " && ", "port{0}[{1}:{2}] === {4}'b{3}");
      const std::string fails = claim.least == claim.most
                                    ? fmt::format("{} != {}", count, claim.least)
                                : claim.least > 0 ? count + " == 0"
                                                  : fmt::format("{} > {}", count, claim.most);
      text += fmt::format("    if ({}) $fatal(1, \"{}\");\n", fails, complaint(claim));
    }
    return text + "    $display(\"right\");\n    $finish;\n  end\nendmodule\n";
  }

  std::string vhdl() const {
    std::string text = fmt::format(
        "-- {}\n{}library ieee;\nuse ieee.std_logic_1164.all;\nentity weft_testbench "
        "is\nend;\n\narchitecture replay of "
        "weft_testbench is\n",
        heading(), netlist_.context);
    text +=
        "  function one_if(holds : boolean) return natural is\n  begin\n    return "
        "boolean'pos(holds);\n  end;\n";
    std::vector<std::string> generics, connections;
    std::string flat;
    for (const std::string& declaration : netlist_.generics) {
      for (const std::string_view name : split(declaration.substr(0, declaration.find(':')), ',')) {
        const std::string own(trim(name.substr(name.starts_with("constant ") ? 9 : 0)));
        std::string rest = declaration.substr(declaration.find(':'));
        for (const auto& [set, value] : netlist_.parameters) {
          const bool is_text =
              lower_case(rest).find("string") != npos || lower_case(rest).find("vector") != npos;
          if (lower_case(set) == lower_case(own))
            rest = fmt::format("{0} := {1}{2}{1}", rest.substr(0, rest.find(" :=")),
                               is_text ? "\"" : "", value);
        }
        text += fmt::format("  constant {} {};\n", own, rest);
        generics.push_back(fmt::format("{0} => {0}", own));
      }
    }
    for (std::size_t i = 0; i < ports_.size(); ++i) {
      const rtl::Port& port = ports_[i];
      if (port.parts.empty())
        fail("the type of the port {} is too involved for a testbench: write a .vcd", port.name);
      text += fmt::format("  signal {} : {};\n", port.name, port.subtype);
      connections.push_back(port.name + " => " + port.name);
      if (port.direction != rtl::Port::output ||
          std::ranges::count(layout_.unchecked, i) > (is_result(i) ? 1 : 0))
        continue;
      text +=
          fmt::format("  signal weft_port{} : ieee.std_logic_1164.std_logic_vector({} downto 0);\n",
                      i, port.bits.size() - 1);
      for_each_part(port, [&](const std::string& part, std::size_t low, std::size_t width) {
        flat += fmt::format(
            "  weft_port{}({} downto {}) <= {};\n", i, low + width - 1, low,
            port.is_integer
                ? fmt::format(
                      "ieee.std_logic_1164.std_logic_vector(ieee.numeric_std.to_{}signed({}, {}))",
                      port.is_signed ? "" : "un", part, width)
            : is_one_bit(port, width) ? "(others => " + part + ")"
                                      : "ieee.std_logic_1164.std_logic_vector(" + part + ")");
      });
    }
    text += fmt::format(
        "begin\n  under_test : entity work.{}{} port map ({});\n{}  process\n  begin\n",
        netlist_.top, generics.empty() ? "" : " generic map (" + join(generics, ", ") + ")",
        join(connections, ", "), flat);
    play(
        [&](std::size_t number, const Levels& levels) {
          const rtl::Port& port = ports_[number];
          for_each_part(port, [&](const std::string& part, std::size_t low, std::size_t width) {
            const Levels own = levels.substr(low, width);
            const cells::KeyType integer{
                port.is_signed ? cells::KeyType::signed_ : cells::KeyType::unsigned_,
                static_cast<unsigned>(width)};
            text += fmt::format("    {} <= {};\n", part,
                                port.is_integer ? integer.text(number_of(own))
                                : lower_case(port.subtype) == "boolean"
                                    ? (own == "1" ? "true" : "false")
                                    : fmt::format("{0}{1}{0}", is_one_bit(port, width) ? '\'' : '"',
                                                  from_top(own)));
          });
        },
        [&](std::size_t time) { text += time > 0 ? "    wait for 5 ns;\n" : ""; });
    text += "    wait for 4 ns;\n";
    for (const Claim& claim : trace_.claims) {
      const std::string count =
          cases(claim, "one_if({})", " and ", "weft_port{0}({1} downto {2}) = \"{3}\"");
      const std::string holds = claim.least == claim.most
                                    ? fmt::format("{} = {}", count, claim.least)
                                : claim.least > 0 ? count + " > 0"
                                                  : fmt::format("{} <= {}", count, claim.most);
      text +=
          fmt::format("    assert {} report \"{}\" severity failure;\n", holds, complaint(claim));
    }
    return text + "    report \"right\";\n    wait;\n  end process;\nend;\n";
  }

 private:
  std::string heading() const {
    return fmt::format("Written by Weft: inputs on which {} fails.", plain(netlist_.top));
  }
  static std::string plain(std::string name) {
    std::erase_if(name, [](char c) { return !rtl::consists_of({&c, 1}, "_[]: "); });
    return name;
  }
  static std::string escaped(const std::string& name) {
    return rtl::consists_of(name, "_") && !is_digit(name[0]) ? name : "\\" + name + " ";
  }
  std::string complaint(const Claim& claim) const {
    const auto& [field, levels] = claim.cases[0][0];
    if (claim.cases[0].size() > 1) return "a payload does not stay with its key";
    return claim.cases.size() > 1
               ? "the results lack the key " + from_top(levels)
               : fmt::format("{} should be {}", plain(layout_.names_of(netlist_, {&field, 1})),
                             from_top(levels));
  }
  bool is_result(std::size_t port) const {
    return std::ranges::count(layout_.results, port, &Field::port) +
               std::ranges::count(layout_.payload_results, port, &Field::port) >
           0;
  }
  static bool is_one_bit(const rtl::Port& port, std::size_t width) {
    return width == 1 && (port.parts.size() > 1 || port.subtype.find('(') == npos);
  }
  static void for_each_part(
      const rtl::Port& port,
      const std::function<void(const std::string&, std::size_t, std::size_t)>& visit) {
    const std::size_t width = port.bits.size() / port.parts.size();
    for (std::size_t i = 0; i < port.parts.size(); ++i)
      visit(port.parts[i], (port.parts.size() - 1 - i) * width, width);
  }

  // The number of cases that hold.
  static std::string cases(const Claim& claim, std::string_view counted, std::string_view both,
                           std::string_view equal) {
    std::vector<std::string> terms;
    for (const Claim::Case& own : claim.cases) {
      std::vector<std::string> tests;
      for (const auto& [field, levels] : own)
        tests.push_back(fmt::format(fmt::runtime(equal), field.port, field.offset + field.width - 1,
                                    field.offset, from_top(levels), field.width));
      terms.push_back(fmt::format(fmt::runtime(counted), join(tests, both)));
    }
    return join(terms, " + ");
  }

  std::vector<Levels> on_ports(const std::vector<Field>& keys, const std::vector<Field>& payloads,
                               const std::vector<Levels>& values, char rest) const {
    std::vector<Levels> all;
    for (const rtl::Port& port : ports_) all.emplace_back(port.bits.size(), rest);
    for (std::size_t i = 0; i < values.size(); ++i) {
      const Field& field = i < keys.size() ? keys[i] : payloads[i - keys.size()];
      all[field.port].replace(field.offset, field.width, values[i]);
    }
    return all;
  }

  // Each change of an input, up to the start of the last cycle.
  void play(const std::function<void(std::size_t, const Levels&)>& set,
            const std::function<void(std::size_t)>& go_to) const {
    std::vector<Levels> before(ports_.size());
    for (std::size_t time = 0; time <= 10 * (trace_.inputs.size() - 1); time += 5) {
      std::vector<Levels> now =
          on_ports(layout_.keys, layout_.payloads, trace_.inputs[time / 10], '0');
      for (const auto& [port, levels] : layout_.held) now[port] = levels;
      if (const auto& clock = trace_.clock)
        now[clock->port][clock->offset] = (time % 10 == 5) == clock->rises ? '1' : '0';
      go_to(time);
      for (std::size_t i = 0; i < ports_.size(); ++i) {
        if (ports_[i].direction == rtl::Port::input && now[i] != before[i]) set(i, now[i]);
      }
      before = std::move(now);
    }
  }

  const rtl::Netlist& netlist_;
  const std::vector<rtl::Port>& ports_;
  const Layout& layout_;
  const Trace& trace_;
};

}  // namespace

void check_trace_path(const std::string& path) {
  if (!is_among(ending_of(path), ".vcd .v .sv .vhd .vhdl"))
    fail("--trace takes a file whose name ends in .vcd, .v, .sv or .vhd");
}

std::string trace_text(const std::string& path, const rtl::Netlist& netlist, const Layout& layout,
                       const Trace& trace) {
  const TraceWriter writer(netlist, layout, trace);
  if (ending_of(path) == ".vcd") return writer.vcd();
  if (ending_of(path).starts_with(".vhd") != netlist.is_vhdl)
    fail("--trace: a testbench is in the design's own language");
  return netlist.is_vhdl ? writer.vhdl() : writer.verilog();
}

}  // namespace weft::hardware
