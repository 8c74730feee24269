#include "engine/io/logic/unknowns.hpp"

#include <cadical.hpp>

#include "engine/lower/formula.hpp"

namespace weft {

Ternary sum_of_products(CircuitBuilder& builder, std::span<const Ternary> inputs,
                        std::span<const std::string_view> rows) {
  const auto sum = [&](const auto& literal_of) {
    std::vector<Node> terms;
    for (const std::string_view row : rows) {
      std::vector<Node> literals;
      for (std::size_t i = 0; i < row.size(); ++i) {
        const Node value = inputs[i].value;
        if (row[i] != '-')
          literals.push_back(
              literal_of(row[i] == '0' ? builder.inverted(value) : value, inputs[i].unknown));
      }
      terms.push_back(builder.gate(literals.size(), literals));
    }
    return builder.gate(1, terms);
  };
  const Node value = sum([](Node literal, Node) { return literal; });
  std::vector<Node> unknowns;
  for (const Ternary& input : inputs) {
    if (input.unknown != false_node) unknowns.push_back(input.unknown);
  }
  if (unknowns.empty()) return {value};
  const Node may = sum([&](Node literal, Node unknown) {
    return builder.gate(1, {literal, unknown});
  });
  const Node must = sum([&](Node literal, Node unknown) {
    return builder.gate(2, {literal, builder.inverted(unknown)});
  });
  // The first term follows from the others, but spares a solver from comparing two circuits.
  return {value, builder.gate(3, {builder.gate(1, unknowns), may, builder.inverted(must)})};
}

std::optional<std::string> input_that_sets(const Circuit& circuit) {
  constexpr int most_conflicts = 20'000;
  constexpr int satisfiable = 10;
  constexpr int unsatisfiable = 20;
  if (circuit.outputs()[0] == false_node) return std::nullopt;
  const Formula formula(circuit);
  CaDiCaL::Solver solver;
  solver.set("quiet", 1);
  solver.set("factor", 0);
  const auto add = [&](std::span<const int> clause) {
    for (const int literal : clause) solver.add(literal);
    solver.add(0);
  };
  formula.for_each_clause(add);
  add(formula.violations());
  solver.limit("conflicts", most_conflicts);
  const int status = solver.solve();
  if (status == unsatisfiable) return std::nullopt;
  std::string input;
  for (int variable = 1; status == satisfiable && input.size() < circuit.inputs(); ++variable)
    input += solver.val(variable) > 0 ? '1' : '0';
  return input;
}

}  // namespace weft
