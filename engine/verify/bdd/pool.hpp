// The inputs of a vote, as they are added up. The pool has variables with weights that are powers
// of two, at first the inputs with weight 1, and the diagrams of the circuit's live nodes in terms
// of those. Each variable belongs to a group of inputs. For every input there are values of the
// variables that give each node its value, and whose weights add up, in each group, to its ones.
//
// Where the live nodes depend only on the sum of some variables, the bits of that sum take their
// place. adders.hpp finds such sums.
#pragma once

#include <span>
#include <vector>

#include "engine/model/evaluate.hpp"
#include "engine/verify/bdd/diagrams.hpp"

namespace weft::bdd {

/// A variable is the logarithm of its weight, and then its number. Diagrams of sums are small where
/// the variables are in the order of their weights.
inline constexpr int number_bits = 24;
constexpr std::uint32_t level_of(Variable variable) { return variable >> number_bits; }
constexpr std::uint32_t number_of(Variable variable) {
  return variable & ((1U << number_bits) - 1);
}
constexpr std::uint64_t weight_of(Variable variable) {
  return std::uint64_t{1} << level_of(variable);
}

/// One variable, or all of a group, from the heaviest down.
struct Addend {
  static Addend of(Variable variable) { return {{variable}, weight_of(variable)}; }

  std::vector<Variable> variables;
  std::uint64_t most;  // that their weights add up to
};
using Addends = std::vector<Addend>;
using Assignment = std::vector<std::pair<Variable, bool>>;

/// One way for the addends to make this sum, with as much as possible in the first.
Assignment making(std::span<const Addend> addends, std::uint64_t sum);

class Pool {
 public:
  static constexpr std::size_t most_inputs = 1 << 16;

  /// Nodes are numbered below `nodes`. The first `inputs` are live. It throws Undecided for a
  /// diagram of more than `largest` nodes.
  Pool(Diagrams& store, std::size_t inputs, std::size_t nodes, std::size_t largest);

  /// The number of its variables.
  std::size_t size() const { return size_; }
  const Function& function(Node node) const { return held_[node].function; }
  /// The variables that a live node depends on, in ascending order.
  std::span<const Variable> support(Node node) const { return held_[node].support; }
  /// The live nodes that depend on a variable.
  std::span<const Node> users(Variable variable) const {
    return members_[number_of(variable)].users;
  }
  std::vector<Node> users(const Addends& addends) const;
  /// The same for two variables in which all nodes are symmetric, and seldom otherwise.
  std::uint64_t signature(Variable variable) const {
    return members_[number_of(variable)].signature;
  }
  const Addend& group(Variable variable) const {
    return groups_[members_[number_of(variable)].group];
  }
  /// A bound on their sum.
  std::uint64_t most(const Addends& addends) const;

  void hold(Node node, Function function);
  void drop(Node node);

  /// A live node as a function of these bits of the addends' sum, from the lowest. That is the node
  /// itself if it depends only on the sum.
  Function in_terms_of(std::span<const Function> bits, const Addends& addends, Node node);
  /// Every live node must depend only on their sum, wherever no addend is above its `most`. They
  /// are variables of one weight, or whole groups.
  void add(const Addends& addends);

  /// The nodes whose supports have changed since the last call.
  std::vector<Node> take_changed() { return std::exchange(changed_, {}); }
  /// The variables that have lost a user since the last call, or whose users have changed.
  std::vector<Variable> take_unsettled() { return std::exchange(unsettled_, {}); }

  Addends groups() const;
  /// 1 on the values of the variables for every input, and 0 wherever the pool knows that there is
  /// none.
  Function possible();
  /// The input for which these variables are 1 and the others 0, if there is one.
  Bits input_for(std::span<const Variable> ones) const;

 private:
  struct Held {
    Function function;
    std::vector<Variable> support;
    std::vector<std::uint64_t> slopes;  // its share of the signature of each
  };
  struct Member {
    std::uint32_t group;
    std::uint64_t signature = 0;
    std::vector<Node> users{};
    /// Carries of half adders that are 0 whenever this is 1.
    std::vector<Variable> excludes{};
  };
  struct Adder {
    Addends addends;
    std::vector<Variable> sum;  // from the lowest bit
  };

  Member& member(Variable variable) { return members_[number_of(variable)]; }
  Variable new_variable(std::uint32_t level, std::uint32_t group);
  void join_group(Variable variable, std::uint32_t group);
  void leave_group(Variable variable);
  std::uint32_t unite_groups(const Addends& addends);
  void withdraw(Node node);

  Diagrams& store_;
  const std::size_t inputs_, largest_;
  std::size_t size_ = 0;
  std::vector<Held> held_;
  std::vector<Member> members_;
  Addends groups_;  // empty where it has joined another
  std::vector<Adder> adders_;
  std::vector<Variable> unsettled_;
  std::vector<Node> changed_;
};

Function given(Diagrams& store, Function function, const Assignment& assignment);
/// Whether the weights of the variables that are 1 add up to at least `sum`.
Function at_least(Diagrams& store, std::span<const Addend> addends, std::uint64_t sum);
/// Whether no addend is above its `most`.
Function within_bounds(Diagrams& store, const Addends& addends);

}  // namespace weft::bdd
