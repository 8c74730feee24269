// Writes GHDL's own netlist as Verilog. The Verilog that GHDL 2.0 writes itself cannot carry a
// proof: it drops the default of a case and the sign of a shift or a division, and makes wide
// constants strings. The netlist has each gate once, with those that feed only it inside:
//
//     %6:$o{n16w8} := $add{i12} (
//       .$a{p14}: \key{n4w8},
//       .$b{p15}: %5:$o{n15w8} := 8'uh01)
#include <algorithm>
#include <utility>

#include "engine/rtl/tools.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft::rtl {
namespace {

struct GhdlNet {
  std::uint64_t id = 0, width = 0;  // id 0 where nothing is connected
  std::string name{};
};

struct GhdlGate {
  std::string kind;
  std::vector<GhdlNet> outputs{}, inputs{};
  std::vector<std::uint64_t> parameters{};
};

// {0} to {4} are the inputs, {5} is the first parameter, and {6} the width.
constexpr std::array<std::array<std::string_view, 2>, 36> gate_forms{
    {{"signal isignal output ioutput port nop enable utrunc strunc uextend", "{0}"},
     {"sextend", "$signed({0})"},
     {"not", "~{0}"},
     {"neg", "-{0}"},
     {"abs", "$signed({0}) < 0 ? -{0} : {0}"},
     {"and", "{0} & {1}"},
     {"or", "{0} | {1}"},
     {"xor", "{0} ^ {1}"},
     {"nand", "~({0} & {1})"},
     {"nor", "~({0} | {1})"},
     {"xnor", "~({0} ^ {1})"},
     {"add addidx", "{0} + {1}"},
     {"sub", "{0} - {1}"},
     {"umul", "{0} * {1}"},
     {"udiv", "{0} / {1}"},
     {"umod urem", "{0} % {1}"},
     {"umin", "{0} < {1} ? {0} : {1}"},
     {"umax", "{0} > {1} ? {0} : {1}"},
     {"smod",
      "{{$signed({0}) % $signed({1})}} + ({{$signed({0}) % $signed({1})}} != 0 && "
      "($signed({0}) < 0) != ($signed({1}) < 0) ? {1} : 1'b0)"},
     {"lsl", "{0} << {1}"},
     {"lsr", "{0} >> {1}"},
     {"asr", "$signed({0}) >>> {1}"},
     {"rol", "{{{0}, {0}}} << {1} % {6} >> {6}"},
     {"eq", "{0} == {1}"},
     {"ne", "{0} != {1}"},
     {"ult", "{0} < {1}"},
     {"ule", "{0} <= {1}"},
     {"ugt", "{0} > {1}"},
     {"uge", "{0} >= {1}"},
     {"mux2", "{0} ? {2} : {1}"},
     {"mux4", "{0}[1] ? ({0}[0] ? {4} : {3}) : ({0}[0] ? {2} : {1})"},
     {"tri", "{0} ? {1} : {6}'bx"},
     {"extract", "{0}[{5} +: {6}]"},
     {"dyn_extract", "{0}[{1} + {5} +: {6}]"},
     {"memidx", "{0} * {5}"},
     {"const_X const_Z", "{6}'bx"}}};

class GhdlTranslator {
 public:
  explicit GhdlTranslator(std::string_view raw) : rest_(raw) {}

  std::string run(std::string& top) {
    rest_.remove_prefix(std::min(rest_.size(), rest_.find("module {")));
    while (skip("module {")) {
      until("} ");
      const std::string_view name = until("\n");
      if (name.starts_with('$')) continue;
      if (top.empty()) top = plain(name);
      translate_module(plain(name));
    }
    require(trim(rest_).empty() && !top.empty());
    return text_;
  }

 private:
  void require(bool holds) const {
    if (!holds) fail("Weft cannot read GHDL's netlist at {}", quote(trim(rest_)));
  }
  bool sees(std::string_view text) {
    rest_.remove_prefix(std::min(rest_.size(), rest_.find_first_not_of(" \n")));
    return rest_.starts_with(text);
  }
  bool skip(std::string_view text) {
    if (!sees(text)) return false;
    rest_.remove_prefix(text.size());
    return true;
  }
  std::string_view until(std::string_view end) {
    const std::size_t length = rest_.find(end);
    require(length != npos);
    return std::exchange(rest_, rest_.substr(length + end.size())).substr(0, length);
  }
  std::uint64_t number(std::string_view text) const {
    require(parse_unsigned(text).has_value());
    return parse_unsigned(text).value_or(0);
  }
  // What follows the next name: "{n" for a net, "{i" for a gate, or " :" for a port.
  std::string_view after_name() {
    sees("");
    const std::string_view line = rest_.substr(0, rest_.find('\n'));
    return line.substr(std::min({line.find('{'), line.find(" :="), line.size()}), 2);
  }
  static std::string plain(std::string_view name) {
    std::string made;
    for (const char c : name) {
      if (c != '\\' && c != '%') made += consists_of({&c, 1}, "_") ? c : '_';
    }
    return made;
  }

  GhdlNet read_net() {
    sees("");
    const std::string_view name = until("{n");
    GhdlNet net{number(until("w"))};
    net.width = number(until("}"));
    net.name = plain(name.substr(0, name.find(':')));
    if (name.find(':') == npos) wires_[net.id] = fmt::format("\\{} ", net.name);
    return net;
  }

  GhdlNet read_driver(int depth) {
    if (skip("?")) return {};
    GhdlNet net = read_net();
    if (rest_.starts_with(" := ") && skip(":=")) read_gate({"", {net}}, depth + 1);
    return net;
  }

  void read_gate(GhdlGate gate, int depth) {
    constexpr int deepest = 4000;
    if (depth > deepest) fail("a chain of more than {} gates is too long for Weft", deepest);
    if (sees("") && !rest_.empty() && is_digit(rest_[0])) {
      until("'uh");
      const std::string digits(rest_.substr(0, rest_.find_first_not_of("0123456789abcdef")));
      rest_.remove_prefix(digits.size());
      gate.kind = "$const_bit";
      gate.parameters = {std::strtoull(digits.c_str(), nullptr, 16)};
    } else if (after_name() == "{n") {
      gate.kind = "$extract";
      gate.inputs = {read_driver(depth)};
      require(skip("["));
      const std::string_view range = until("]");
      gate.parameters = {number(range.substr(range.find(':') + 1))};
    } else {
      gate.kind = until("{i");
      until("}");
      if (rest_.starts_with("(* ")) until(" *)");
      if (rest_.starts_with(" #(") && skip("#(")) {
        for (const std::string_view parameter : split(until(")"), ','))
          gate.parameters.push_back(number(trim(parameter.substr(parameter.find('=') + 1))));
      }
      for (bool has_more = rest_.starts_with(" (") && skip("("); has_more; has_more = !skip(")")) {
        if (skip(".")) until("}: ");
        gate.inputs.push_back(read_driver(depth));
        require(sees(")") || skip(","));
      }
    }
    gates_.push_back(std::move(gate));
  }

  std::string wire(const GhdlNet& net) const {
    return net.id == 0               ? "'bx"
           : net.width == 0          ? ""
           : wires_.contains(net.id) ? wires_.at(net.id)
                                     : fmt::format("\\{}${} ", net.name, net.id);
  }
  static std::string nonempty(std::vector<std::string> parts) {
    std::erase(parts, "");
    return join(parts, ", ");
  }

  // In words of 32 bits; where a bit may be x or z, every second word says which are.
  static std::string literal(const GhdlGate& gate) {
    const std::size_t step = is_among(gate.kind, "$const_UL32 $const_log") ? 2 : 1;
    std::string digits;
    for (std::uint64_t i = gate.outputs[0].width; i-- > 0;) {
      const std::uint64_t own = gate.kind == "$const_SB32" ? std::min<std::uint64_t>(i, 31) : i;
      const auto bit = [&](std::size_t word) {
        return word < gate.parameters.size() && (gate.parameters[word] >> own % 32 & 1) != 0;
      };
      digits += step == 2 && bit(own / 32 * 2 + 1) ? 'x' : bit(own / 32 * step) ? '1' : '0';
    }
    return fmt::format("{}'b{}", digits.size(), digits);
  }

  std::string expression(const GhdlGate& gate, std::vector<std::string> in) const {
    std::string kind = gate.kind.substr(1);
    if (is_among(kind, "const_bit const_log const_UB32 const_SB32 const_UL32 const_0"))
      return literal(gate);
    if (kind.starts_with("concat")) return "{" + nonempty(in) + "}";
    if (is_among(kind, "red_and red_or red_xor"))
      return (kind == "red_and" ? "&" : kind == "red_or" ? "|" : "^") + in.at(0);
    if (kind == "pmux") {
      std::string text;
      for (std::size_t i = 2; i < in.size(); ++i)
        text += fmt::format("{}[{}] ? {} : ", in[0], i - 2, in[i]);
      return text + in.at(1);
    }
    if (is_among(kind, "isignal ioutput") && gate.inputs.at(0).id == 0) return in.at(1);
    if (is_among(kind, "smul sdiv srem smin smax slt sle sgt sge")) {
      kind[0] = 'u';
      for (std::string& input : in) input = fmt::format("$signed({})", input);
    }
    in.resize(5);
    for (const auto& [kinds, form] : gate_forms) {
      if (is_among(kind, kinds))
        return fmt::format(fmt::runtime(form), in[0], in[1], in[2], in[3], in[4],
                           gate.parameters.empty() ? 0 : gate.parameters[0], gate.outputs[0].width);
    }
    if (kind == "resolver") fail("a signal has several drivers");
    fail("Weft does not follow the gate {} that GHDL makes{}", quote(kind),
         kind.starts_with("mem") ? " of a memory" : "");
  }

  const GhdlGate* maker_of(const GhdlNet& net) const {
    return makers_.contains(net.id) ? makers_.at(net.id) : nullptr;
  }

  std::string flip_flop(const GhdlGate& gate, const std::vector<std::string>& in) const {
    const GhdlGate* edge = maker_of(gate.inputs.at(0));
    if (edge == nullptr || !is_among(edge->kind, "$posedge $negedge"))
      fail("a register has no plain clock");
    const std::string q = wire(gate.outputs[0]),
                      clock = edge->kind.substr(1) + " " + wire(edge->inputs.at(0));
    const GhdlGate* first = gate.kind[1] == 'i' ? maker_of(gate.inputs.back()) : nullptr;
    const std::string initial = first != nullptr && first->inputs.empty()
                                    ? fmt::format("initial {} = {};", q, expression(*first, {}))
                                    : "";
    if (!gate.kind.ends_with("adff"))
      return fmt::format("always @({}) {} <= {}; {}", clock, q, in.at(1), initial);
    return fmt::format("always @({0} or posedge {1}) if ({1}) {2} <= {3}; else {2} <= {4}; {5}",
                       clock, in.at(2), q, in.at(3), in.at(1), initial);
  }

  std::string statement(const GhdlGate& gate) const {
    std::vector<std::string> in;
    for (const GhdlNet& net : gate.inputs) in.push_back(wire(net));
    if (gate.kind[0] != '$') {
      if (gate.outputs.empty()) return "";
      for (const GhdlNet& net : gate.outputs) in.push_back(wire(net));
      return fmt::format("\\{} \\{}$0{} ({});", plain(gate.kind), gate.outputs[0].name,
                         gate.outputs[0].id, nonempty(in));
    }
    // An edge that is used as a value stays undriven.
    if (gate.outputs.empty() || gate.outputs[0].width == 0 || gate.kind.ends_with("edge"))
      return "";
    if (is_among(gate.kind, "$dff $idff $adff $iadff")) return flip_flop(gate, in);
    const std::string out = wire(gate.outputs[0]);
    if (!gate.kind.starts_with("$dyn_insert"))
      return fmt::format("assign {} = {};", out, expression(gate, in));
    return fmt::format("always @* begin {0} = {1}; if ({2}) {0}[{3} + {4} +: {5}] = {6}; end", out,
                       in.at(0), in.size() > 3 ? in[3] : "1", in.at(2), gate.parameters.at(0),
                       gate.inputs[1].width, in[1]);
  }

  void translate_module(const std::string& name) {
    std::vector<std::string> ports;
    std::vector<std::pair<std::string, GhdlNet>> outputs;
    gates_.clear();
    while (!sees("module {") && !rest_.empty()) {
      if (sees("inout ") || sees("parameter "))
        fail("Weft does not follow inout ports or unbound components, as in {}", quote(name));
      if (sees("input ") || sees("output ")) {
        const std::string_view direction = until(" "), port = until(";");
        const std::string_view range = port.ends_with(":0]") ? port.substr(port.rfind('[')) : "";
        if (range != "[-1:0]" && !range.starts_with("[/"))
          ports.push_back(fmt::format("{} {} \\{} ", direction, range.empty() ? "[0:0]" : range,
                                      plain(port.substr(0, port.size() - range.size()))));
      } else if (!sees("(") && after_name() == " :") {
        const std::string port = plain(until(" := "));
        outputs.emplace_back(port, read_driver(0));
      } else {
        GhdlGate gate;
        const bool has_several = skip("(");
        while ((has_several && !skip(")")) ||
               (!has_several && gate.outputs.empty() && after_name() == "{n")) {
          gate.outputs.push_back(read_net());
          skip(",");
        }
        require(gate.outputs.empty() || skip(":="));
        read_gate(std::move(gate), 0);
      }
    }
    if (outputs.empty() && gates_.empty() &&
        std::ranges::any_of(ports, [](const std::string& port) { return port[0] == 'o'; }))
      fail("the component {} is bound to no entity: is a file missing?", quote(name));
    write_module(name, ports, outputs);
  }

  void write_module(const std::string& name, const std::vector<std::string>& ports,
                    const std::vector<std::pair<std::string, GhdlNet>>& outputs) {
    if (text_.find(fmt::format("module \\{} (", name)) != npos)
      fail("GHDL's netlist does not tell apart two architectures or entities named {}",
           quote(name));
    // A register takes the name of the signal that it drives.
    const auto pass_name = [&](const GhdlNet& net, const std::string& own) {
      wires_.emplace(net.id, fmt::format("\\{}${} ", own, net.id));
    };
    for (const GhdlGate& gate : gates_) {
      if (!gate.outputs.empty()) makers_[gate.outputs[0].id] = &gate;
      if (gate.kind.ends_with("signal") && !gate.inputs.empty())
        pass_name(gate.inputs[0], gate.outputs.at(0).name);
    }
    for (const auto& [port, net] : outputs) pass_name(net, port);
    text_ += fmt::format("module \\{} ({});\n", name, join(ports, ", "));
    for (const GhdlGate& gate : gates_) {
      const bool is_variable = gate.kind[0] == '$' &&
                               (gate.kind.ends_with("dff") || gate.kind.starts_with("$dyn_insert"));
      for (const GhdlNet& net : gate.outputs) {
        if (net.width > 0)
          text_ += fmt::format("{} [{}:0] {};\n", is_variable ? "reg" : "wire", net.width - 1,
                               wire(net));
      }
    }
    for (const GhdlGate& gate : gates_) text_ += statement(gate) + "\n";
    for (const auto& [port, net] : outputs) {
      if (net.width > 0) text_ += fmt::format("assign \\{} = {};\n", port, wire(net));
    }
    text_ += "endmodule\n";
    makers_.clear();
  }

  std::string_view rest_;
  std::string text_;
  std::vector<GhdlGate> gates_;
  std::map<std::uint64_t, std::string> wires_;
  std::map<std::uint64_t, const GhdlGate*> makers_;
};

}  // namespace

std::string verilog_from_ghdl(std::string_view raw, std::string& top) try {
  return GhdlTranslator(raw).run(top);
} catch (const std::out_of_range&) {
  fail("Weft cannot read GHDL's netlist: a gate lacks an input");
}

}  // namespace weft::rtl
