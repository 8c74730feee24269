// Straight-line C and C++. Both halves of a comparator test b < a, so equal keys and NaNs are
// passed on, never duplicated, and compilers turn each into a min, a max or a conditional move.
#include <algorithm>

#include "engine/io/export/export.hpp"
#include "engine/io/export/netlist.hpp"

namespace weft {
namespace {

using kernels::Op;

void write_function(Printer& out, const Netlist& netlist, std::string_view qualifiers,
                    std::string_view type) {
  const Program& program = netlist.program;
  const bool returns = !netlist.in_place && program.outputs.size() == 1;
  out.print("{} {} {}({}{} *v{}) {{\n", qualifiers, returns ? type : "void", netlist.name,
            netlist.in_place ? "" : "const ", type,
            netlist.in_place || returns ? "" : fmt::format(", {} *out", type));
  std::vector<bool> read(program.operations.size());
  for (const Value output : program.outputs) read[output] = true;
  for (const kernels::Operation& operation : program.operations) {
    for (const Value operand : operation.reads()) read[operand] = true;
  }
  if (std::none_of(read.begin() + Program::input(0), read.end(), std::identity{}))
    out.put("  (void)v;\n");
  for (Value value = 0; value < program.operations.size(); ++value) {
    if (!read[value]) continue;
    const Op op = program.operations[value].op;
    const auto [a, b, c] = program.operations[value].operands;
    out.print("  const {} t{} = ", type, value);
    if (op == Op::constant) out.print("({}){};\n", type, value == kernels::ones ? "-1" : "0");
    if (op == Op::input) out.print("v[{}];\n", a);
    if (op == Op::and_ || op == Op::or_)
      out.print("t{} {} t{};\n", a, op == Op::and_ ? '&' : '|', b);
    if (op == Op::min || op == Op::max)
      out.print("t{} < t{} ? t{} : t{};\n", b, a, op == Op::min ? b : a, op == Op::min ? a : b);
  }
  for (std::size_t i = 0; i < program.outputs.size(); ++i) {
    returns ? out.print("  return t{};\n", program.outputs[i])
            : out.print("  {}[{}] = t{};\n", netlist.in_place ? "v" : "out", i, program.outputs[i]);
  }
  out.put("}\n");
}

}  // namespace

void write_c(Printer& out, const Model& model, const WriteOptions& options) {
  const Netlist netlist(model, options);
  const std::string_view type = netlist.is_circuit() ? "WEFT_WORD" : "WEFT_KEY";
  netlist.write_heading(out, "// ");
  out.print("#ifndef {0}\n#define {0} {1}\n#endif\n\n", type,
            netlist.is_circuit() ? "unsigned long long" : "int");
  write_function(out, netlist, "static inline", type);
}

void write_cpp(Printer& out, const Model& model, const WriteOptions& options) {
  const Netlist netlist(model, options);
  netlist.write_heading(out, "// ");
  write_function(out, netlist, "template <class T>\nconstexpr", "T");
}

}  // namespace weft
