// A question as a formula in conjunctive normal form, which is satisfiable if some input breaks the
// property. Solvers reason well about sorted bits and badly about adders, so every k-sorter,
// threshold and count is spelled out in comparators.
#pragma once

#include <functional>
#include <span>

#include "engine/lower/counting.hpp"
#include "engine/model/question.hpp"

namespace weft {

/// Variable i + 1 is input i.
class Formula {
 public:
  /// What is known to hold at a cut through a network.
  struct Cut {
    std::vector<bool> is_before;                 // by comparator
    std::vector<std::pair<Wire, Wire>> ordered;  // the first is at most the second
  };

  /// A `strict` formula of a selection asks whether all the smaller values end on the same wires,
  /// which needs no counting. Every right network has that, and it implies the property; but an
  /// input that satisfies the formula need not itself be a counterexample.
  Formula(const Question& question, bool strict, const Cut& cut = {},
          const kernels::Poll& poll = {});
  /// Asks instead whether some output can be 1.
  explicit Formula(const Circuit& circuit, const kernels::Poll& poll = {});

  std::size_t variables() const { return program_.operations.size() - 1; }
  /// The clauses that define the variables. The formula is these, and the clause of `violations`.
  void for_each_clause(const std::function<void(std::span<const int>)>& visit) const;
  /// Each literal is one way to break the property.
  std::vector<int> violations() const;

 private:
  std::vector<Value> lower_network(const Network& network, const Cut& cut,
                                   const kernels::Poll& poll);
  int literal(Value value) const;
  void split_violation(Value violation);

  Program program_;
  std::vector<std::pair<Value, Value>> implications_;
};

}  // namespace weft
