// Verilog-2001. Value i of a port is its bits from i * WIDTH on.
#include "engine/io/export/export.hpp"
#include "engine/io/export/netlist.hpp"

namespace weft {
namespace {

using kernels::Op;

// The keys, or their payload, which goes wherever they do.
struct Bus {
  char letter;
  std::string_view width, port;
};

void write_ports(Printer& out, const Netlist& netlist, const WriteOptions& options,
                 std::span<const Bus> buses) {
  out.print(
      "module {} #({}", netlist.name,
      netlist.is_circuit() ? "parameter WIDTH = 1" : "parameter WIDTH = 8, parameter SIGNED = 0");
  if (netlist.payload_type)
    out.print(", parameter PAYLOAD_WIDTH = {}", 8 * netlist.payload_type->bytes);
  out.put(") (\n");
  if (options.registers) out.put("  input wire clk,\n");
  if (options.valid)
    out.put("  input wire reset,\n  input wire in_valid,\n  output wire out_valid,\n");
  out.each(buses, ",\n", [&](const Bus& bus) {
    out.print("  input wire [{0}*{2}-1:0] in{3},\n  output wire [{1}*{2}-1:0] out{3}",
              netlist.program.inputs, netlist.program.outputs.size(), bus.width, bus.port);
  });
  out.put("\n);\n");
}

void write_valid_bit(Printer& out, std::size_t cycles) {
  if (cycles == 0) return out.put("  assign out_valid = in_valid & ~reset;\n");
  out.print(
      "  reg [{0}:1] valid;\n  wire [{0}:0] all_valid = {{valid, in_valid}};\n"
      "  always @(posedge clk) valid <= reset ? {0}'b0 : all_valid[{0}-1:0];\n"
      "  assign out_valid = valid[{0}];\n",
      cycles);
}

}  // namespace

void write_verilog(Printer& out, const Model& model, const WriteOptions& options) {
  const Netlist netlist(model, options, Netlist::verilog);
  const Program& program = netlist.program;
  std::vector<Bus> buses{{'t', "WIDTH", ""}};
  if (netlist.payload_type) buses.push_back({'p', "PAYLOAD_WIDTH", "_payload"});
  netlist.write_heading(out, "// ");
  out.print("`ifndef WEFT_{0}_INCLUDED\n`define WEFT_{0}_INCLUDED\n", netlist.name);
  write_ports(out, netlist, options, buses);
  if (netlist.is_circuit()) {
    out.put("  wire [WIDTH-1:0] t0 = {WIDTH{1'b0}}, t1 = {WIDTH{1'b1}};\n");
  } else {
    out.put(
        "  function less(input [WIDTH-1:0] a, input [WIDTH-1:0] b);\n"
        "    less = SIGNED ? $signed(a) < $signed(b) : a < b;\n  endfunction\n");
  }
  if (options.valid) write_valid_bit(out, std::get<Network>(model).depth());

  Value test = 0;  // the comparison of the current comparator
  for (Value value = Program::input(0); value < program.operations.size(); ++value) {
    const kernels::Operation& operation = program.operations[value];
    const Op op = operation.op;
    const auto [a, b, c] = operation.operands;
    const bool compares = op == Op::min || op == Op::max;
    if (compares && !kernels::is_comparator(program.operations[value - 1], operation))
      out.print("  wire s{} = less(t{}, t{});\n", test = value, options.descending ? a : b,
                options.descending ? b : a);
    for (const auto& [x, width, port] : buses) {
      out.print("  {} [{}-1:0] {}{}", op == Netlist::delay ? "reg" : "wire", width, x, value);
      if (op == Op::input) out.print(" = in{0}[{1}*{2} +: {2}];\n", port, a, width);
      if (op == Op::and_ || op == Op::or_)
        out.print(" = t{} {} t{};\n", a, op == Op::and_ ? '&' : '|', b);
      if (op == Op::and_not) out.print(" = t{} & ~t{};\n", a, b);
      if (op == Netlist::delay)
        out.print(";\n  always @(posedge clk) {0}{1} <= {0}{2};\n", x, value, a);
      if (compares)
        out.print(" = s{1} ? {0}{2} : {0}{3};\n", x, test, op == Op::min ? b : a,
                  op == Op::min ? a : b);
    }
  }
  for (const auto& [x, width, port] : buses) {
    for (std::size_t i = 0; i < program.outputs.size(); ++i)
      out.print("  assign out{0}[{1}*{2} +: {2}] = {3}{4};\n", port, i, width, x,
                program.outputs[i]);
  }
  out.put("endmodule\n`endif\n");
}

}  // namespace weft
