// Finds the adders of a circuit by what its gates do, and not by how they are written: variables of
// a pool on whose sum alone all the live nodes depend.
//
// | adder | the addends | what the pool forgets |
// | full | three variables of one weight | the bound of each of their groups, beside that of all |
// | half | two such | that too, and that the sum and the carry are never both 1 |
// | wide | two whole groups | nothing |
//
// Whatever is forgotten, a proof still holds. But a fault may then be none.
#pragma once

#include <map>
#include <optional>

#include "engine/verify/bdd/pool.hpp"

namespace weft::bdd {

class AdderFinder {
 public:
  AdderFinder(Diagrams& store, Pool& pool) : store_(store), pool_(pool) {}

  /// Puts in all that the pool's changes since the last call allow.
  void add_full_adders(bool may_forget);
  /// These put in one adder, with these variables, and return whether there was one.
  bool add_half_adder(std::span<const Variable> among);
  bool add_wide_adder(std::span<const Variable> among);

 private:
  std::vector<std::vector<Variable>> likely_alike(std::span<const Variable> among);
  bool are_alike(Variable a, Variable b);
  bool add_full_adder(std::span<const Variable> alike);
  /// A user that depends on more than their sum. The first tries a few values, and may miss one.
  std::optional<Node> plain_obstacle(const Addends& pair, std::span<const Node> users);
  std::optional<Node> any_obstacle(const Addends& pair, std::span<const Node> users);

  Diagrams& store_;
  Pool& pool_;
  std::uint64_t probes_ = 0;
  /// By a variable of each of two groups: the obstacle that was found last.
  std::map<std::pair<Variable, Variable>, Node> obstacles_;
};

}  // namespace weft::bdd
