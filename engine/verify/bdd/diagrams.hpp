// Reduced ordered binary decision diagrams, with complemented edges. Each job has a store of its
// own, which polls within every operation and keeps to a budget of bytes.
//
// Nodes are appended, so a node's children come before it. Collecting garbage is then two passes
// over the array, which also pack it. That renumbers the nodes, so callers hold Functions.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "kernels/program.hpp"

namespace weft::bdd {

/// Any number below `no_variable`. Smaller ones are tested first.
using Variable = std::uint32_t;
inline constexpr Variable no_variable = 0xFFFFFFFF;
/// Operations recurse once for each variable of their operands, so callers keep to this many.
inline constexpr std::size_t most_variables = 4096;

/// Twice a node's number, and 1 more for its opposite. It is valid until the next operation.
using Edge = std::uint32_t;
inline constexpr Edge zero = 0, one = 1;

class Diagrams;

/// A diagram that outlives collections. It must not outlive its store.
class Function {
 public:
  /// Always 0.
  Function() = default;
  Function(Diagrams& store, Edge edge);
  Function(const Function& other) : slot_(other.slot_) {
    if (other.store_ != nullptr) *this = Function(*other.store_, other.edge());
  }
  Function(Function&& other) noexcept
      : store_(std::exchange(other.store_, nullptr)), slot_(other.slot_) {}
  Function& operator=(Function other) noexcept {
    std::swap(store_, other.store_);
    std::swap(slot_, other.slot_);
    return *this;
  }
  ~Function();

  Edge edge() const;
  bool operator==(const Function& other) const { return edge() == other.edge(); }

 private:
  Diagrams* store_ = nullptr;
  std::uint32_t slot_ = 0;
};

/// Any operation may throw what `poll` does, or Undecided at the budget. The store is then good
/// only to be destroyed.
class Diagrams {
 public:
  Diagrams(std::uint64_t bytes, kernels::Poll poll);
  Diagrams(const Diagrams&) = delete;
  Diagrams& operator=(const Diagrams&) = delete;
  ~Diagrams() = default;

  Function constant(bool value) { return {*this, value ? one : zero}; }
  Function variable(Variable variable);
  Function not_(const Function& f) { return {*this, f.edge() ^ 1}; }
  Function and_(const Function& f, const Function& g);
  Function or_(const Function& f, const Function& g) { return not_(and_(not_(f), not_(g))); }
  Function xor_(const Function& f, const Function& g) { return choose(f, not_(g), g); }
  Function choose(const Function& test, const Function& then, const Function& otherwise);
  /// `f` with the variable held at a value.
  Function given(const Function& f, Variable variable, bool value);

  struct Term {
    Variable variable;
    std::uint64_t weight;
  };
  /// Whether the weights of the variables that are 1 add up to at least `sum`.
  Function at_least(std::vector<Term> terms, std::uint64_t sum);

  /// The variables that are 1 on some way to make `f` 1, which must exist. Where both values of a
  /// variable lead on, `pick` chooses.
  std::vector<Variable> satisfying(const Function& f, const std::function<bool()>& pick) const;

  /// `no_variable` for a constant.
  Variable top(Edge edge) const { return nodes_[edge / 2].variable; }
  Edge low(Edge edge) const { return nodes_[edge / 2].low ^ (edge & 1); }
  Edge high(Edge edge) const { return nodes_[edge / 2].high ^ (edge & 1); }

  /// Counts a step of the caller's own. It polls after a fixed number of them.
  void step() {
    if (++steps_ % 4096 == 0) poll_();
  }

 private:
  friend class Function;
  struct Node {
    Variable variable;
    Edge low, high;      // `low` is never complemented
    std::uint32_t next;  // in its bucket; 0 at the end
  };
  struct Result {
    std::uint32_t a, b, c;
    Edge result;
  };
  struct Free {
    void operator()(Node* nodes) const { std::free(nodes); }
  };

  template <class Operation>
  Function perform(Operation operation);
  Edge node(Variable variable, Edge low, Edge high);
  std::pair<Edge, Edge> branches(Edge edge, Variable variable) const;
  Result& remembered(std::uint32_t a, std::uint32_t b, std::uint32_t c);
  template <class Branch>
  Edge split(std::uint32_t a, std::uint32_t b, std::uint32_t c, Branch branch);
  Edge and_edges(Edge f, Edge g);
  Edge choose_edges(Edge test, Edge then, Edge otherwise);
  Edge given_edge(Edge f, Variable variable, bool value);

  void grow();
  void collect();
  void rehash();

  kernels::Poll poll_;
  const std::size_t most_nodes_;
  std::unique_ptr<Node[], Free> nodes_;  // by realloc, which moves a large block without a copy
  std::size_t size_ = 1, capacity_ = 0;
  std::vector<std::uint32_t> buckets_;
  std::vector<Result> cache_;
  std::vector<Edge> slots_;  // of the Functions; a free one holds `zero`
  std::vector<std::uint32_t> free_slots_;
  std::uint64_t steps_ = 0;
};

inline Edge Function::edge() const { return store_ != nullptr ? store_->slots_[slot_] : zero; }

}  // namespace weft::bdd
