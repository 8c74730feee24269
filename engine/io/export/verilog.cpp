// Verilog-2001. Value i of a port is its bits from i * WIDTH on.
#include "engine/io/export/export.hpp"
#include "engine/io/export/netlist.hpp"

namespace weft {

void write_verilog(Printer& out, const Model& model, const WriteOptions& options) {
  using kernels::Op;
  const Netlist netlist(model, options);
  const Program& program = netlist.program;
  netlist.write_heading(out, "// ");
  out.print(
      "module {} #({}) (\n", netlist.name,
      netlist.is_circuit() ? "parameter WIDTH = 1" : "parameter WIDTH = 8, parameter SIGNED = 0");
  if (options.registers) out.put("  input wire clk,\n");
  out.print("  input wire [{}*WIDTH-1:0] in,\n  output wire [{}*WIDTH-1:0] out\n);\n",
            program.inputs, program.outputs.size());
  if (netlist.is_circuit()) {
    out.put("  wire [WIDTH-1:0] t0 = {WIDTH{1'b0}}, t1 = {WIDTH{1'b1}};\n");
  } else {
    out.put(
        "  function less(input [WIDTH-1:0] a, input [WIDTH-1:0] b);\n"
        "    less = SIGNED ? $signed(a) < $signed(b) : a < b;\n  endfunction\n");
  }

  Value test = 0;  // the comparison of the current comparator
  for (Value value = Program::input(0); value < program.operations.size(); ++value) {
    const kernels::Operation& operation = program.operations[value];
    const Op op = operation.op;
    const auto [a, b, c] = operation.operands;
    if (op == Op::input) out.print("  wire [WIDTH-1:0] t{} = in[{}*WIDTH +: WIDTH];\n", value, a);
    if (op == Op::and_ || op == Op::or_)
      out.print("  wire [WIDTH-1:0] t{} = t{} {} t{};\n", value, a, op == Op::and_ ? '&' : '|', b);
    if (op == Netlist::delay)
      out.print("  reg [WIDTH-1:0] t{0};\n  always @(posedge clk) t{0} <= t{1};\n", value, a);
    if (op != Op::min && op != Op::max) continue;
    if (!kernels::is_comparator(program.operations[value - 1], operation))
      out.print("  wire s{} = less(t{}, t{});\n", test = value, b, a);
    out.print("  wire [WIDTH-1:0] t{} = s{} ? t{} : t{};\n", value, test, op == Op::min ? b : a,
              op == Op::min ? a : b);
  }
  for (std::size_t i = 0; i < program.outputs.size(); ++i)
    out.print("  assign out[{}*WIDTH +: WIDTH] = t{};\n", i, program.outputs[i]);
  out.put("endmodule\n");
}

}  // namespace weft
