#include "engine/io/export/export.hpp"
#include "engine/lower/formula.hpp"

namespace weft {

void write_dimacs(Printer& out, const Model& model, const WriteOptions&) {
  const Question question = Question::about(model, std::nullopt);
  const Formula formula(question, /*strict=*/false);
  std::size_t clauses = 1;
  formula.for_each_clause([&](std::span<const int>) { ++clauses; });
  out.print(
      "c Satisfiable if and only if some input breaks '{}'.\nc Variables 1 to {} are that "
      "input.\np cnf {} {}\n",
      question.property().name(), question.inputs(), formula.variables(), clauses);
  const auto write_clause = [&](std::span<const int> clause) {
    out.each(clause, " ", [&](int literal) { out.number(literal); });
    out.put(" 0\n");
  };
  formula.for_each_clause(write_clause);
  write_clause(formula.violations());
}

}  // namespace weft
