// Circuits for logic synthesis, as BLIF and as binary AIGER. Inputs are x0, x1, ... and outputs y0,
// ...
#include "engine/io/export/export.hpp"
#include "engine/io/export/netlist.hpp"

#include <algorithm>

namespace weft {
namespace {

void put_varint(Printer& out, std::uint64_t number) {
  for (bool more = true; more; number >>= 7) {
    more = number >= 0x80;
    const auto byte = static_cast<char>((number & 0x7F) | (more ? 0x80 : 0));
    out.put({&byte, 1});
  }
}

}  // namespace

void write_blif(Printer& out, const Model& model, const WriteOptions& options) {
  const Netlist netlist(model, options);
  const Program& program = netlist.program;
  const auto signal = [&](Value value) {
    return value >= Program::input(0) && value < netlist.first_operation()
               ? fmt::format("x{}", value - Program::input(0))
               : fmt::format("t{}", value);
  };
  netlist.write_heading(out, "# ");
  out.print(".model {}\n.inputs", netlist.name);
  for (std::size_t i = 0; i < program.inputs; ++i) out.print(" x{}", i);
  out.put("\n.outputs");
  for (std::size_t i = 0; i < program.outputs.size(); ++i) out.print(" y{}", i);
  out.put("\n.names t0\n.names t1\n1\n");
  for (Value value = netlist.first_operation(); value < program.operations.size(); ++value) {
    const kernels::Operation& gate = program.operations[value];
    out.print(".names {} {} t{}\n{}", signal(gate.operands[0]), signal(gate.operands[1]), value,
              gate.op == kernels::Op::and_      ? "11 1\n"
              : gate.op == kernels::Op::and_not ? "10 1\n"
                                                : "1- 1\n-1 1\n");
  }
  for (std::size_t i = 0; i < program.outputs.size(); ++i)
    out.print(".names {} y{}\n1 1\n", signal(program.outputs[i]), i);
  out.put(".end\n");
}

// Variable v is value v + 1. An OR is the negated AND of its negated operands.
void write_aiger(Printer& out, const Model& model, const WriteOptions& options) {
  const Netlist netlist(model, options);
  const Program& program = netlist.program;
  const auto is_or = [&](Value value) {
    return program.operations[value].op == kernels::Op::or_ ? 1U : 0U;
  };
  const auto literal = [&](Value value) {
    return value <= kernels::ones ? value : 2 * (value - 1) + is_or(value);
  };
  const std::size_t gates = program.operations.size() - netlist.first_operation();
  out.print("aig {} {} 0 {} {}\n", program.inputs + gates, program.inputs, program.outputs.size(),
            gates);
  for (const Value output : program.outputs) out.print("{}\n", literal(output));
  for (Value value = netlist.first_operation(); value < program.operations.size(); ++value) {
    const Value a = literal(program.operations[value].operands[0]) ^ is_or(value);
    const Value b = literal(program.operations[value].operands[1]) ^
                    (program.operations[value].op == kernels::Op::and_ ? 0U : 1U);
    put_varint(out, 2 * (value - 1) - std::max(a, b));
    put_varint(out, std::max(a, b) - std::min(a, b));
  }
  for (std::size_t i = 0; i < program.inputs; ++i) out.print("i{0} x{0}\n", i);
  for (std::size_t i = 0; i < program.outputs.size(); ++i) out.print("o{0} y{0}\n", i);
  out.put("c\n");
  netlist.write_heading(out, "");
}

}  // namespace weft
