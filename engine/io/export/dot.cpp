// A circuit for Graphviz. Each gate shows its function, with its constants counted in.
#include <algorithm>

#include "engine/io/export/export.hpp"
#include "engine/io/json.hpp"

namespace weft {
namespace {

std::string label_of(const Circuit::Gate& gate) {
  const std::size_t inputs = gate.inputs.size();
  std::string label = gate.threshold == inputs ? "AND"
                      : gate.threshold == 1    ? "OR"
                      : 2 * gate.threshold == inputs + 1
                          ? fmt::format("MAJ{}", inputs)
                          : fmt::format("{} of {}", gate.threshold, inputs);
  for (const Node constant : {false_node, true_node}) {
    if (const auto count = std::ranges::count(gate.inputs, constant))
      label += fmt::format("\\n{} x {}", count, constant == true_node);
  }
  return label;
}

}  // namespace

void write_dot(Printer& out, const Model& model, const WriteOptions&) {
  const auto& circuit = std::get<Circuit>(model);
  out.put(
      "digraph circuit {\n  rankdir=LR; bgcolor=white; node [fontname=\"sans-serif\"];\n  "
      "label=\"");
  for (const char c : valid_utf8(circuit.notes.name)) {
    out.put(c == '"'                              ? "\\\""
            : c == '\\'                           ? "\\\\"
            : c == '&'                            ? "&amp;"
            : static_cast<unsigned char>(c) < ' ' ? " "
                                                  : std::string_view(&c, 1));
  }
  out.put("\";\n  { rank=source; node [shape=circle];\n");
  for (std::size_t i = 0; i < circuit.inputs(); ++i) out.print("    n{0} [label=\"x{0}\"];\n", i);
  out.put("  }\n");
  for (std::size_t index = 0; index < circuit.size(); ++index) {
    const std::size_t node = circuit.inputs() + index;
    out.print("  n{} [shape=box, label=\"{}\"];\n", node,
              circuit.is_inverter(index) ? "NOT" : label_of(circuit.gate(index)));
    for (const Node input : circuit.gate(index).inputs) {
      if (input < false_node) out.print("  n{} -> n{};\n", input, node);
    }
  }
  for (std::size_t i = 0; i < circuit.outputs().size(); ++i) {
    const Node node = circuit.outputs()[i];
    out.print("  y{0} [shape=doublecircle, label=\"y{0}{1}\"];\n", i,
              node == true_node    ? " = 1"
              : node == false_node ? " = 0"
                                   : "");
    if (node < false_node) out.print("  n{} -> y{};\n", node, i);
  }
  out.put("}\n");
}

}  // namespace weft
