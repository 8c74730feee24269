// The exact 0/1 states at a cut through a network. Wires that no comparator has connected yet are
// independent, so the states are a product of one small set for each connected group.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <queue>

#include "engine/lower/counting.hpp"
#include "engine/verify/sets/frontier.hpp"
#include "engine/verify/sweep/product.hpp"

namespace weft {

class Groups {
 public:
  /// The groups that one ready comparator connects.
  struct Join {
    double states;  // in their product
    std::uint32_t comparator;
    bool operator<(const Join& other) const {
      return std::pair(states, comparator) > std::pair(other.states, other.comparator);
    }
  };

  /// The cut is at the inputs. Throws Undecided if even that is past the memory budget.
  explicit Groups(Job& job);

  /// Nothing once the cut is at the outputs.
  std::optional<Join> cheapest_join();
  /// The number of wires that it connects.
  std::size_t width(const Join& join) const;

  /// Takes the comparators that fit within the joined groups, which is the next step in any case:
  /// `finish_join` applies them, and otherwise they lead `remaining`.
  void begin_join(const Join& join);
  /// Tries to finish the join by showing that the new group is sorted. That needs no memory.
  bool finish_if_sorted();
  /// Whether a few scalar runs suggest that `finish_if_sorted` would succeed.
  bool looks_sorted() const { return !sorted_order_.empty(); }
  /// Whether it would succeed without having to check any state.
  bool is_plainly_sorted() const;
  /// Finishes the join by storing its states. False if they pass the memory budget.
  bool finish_by_collecting();
  /// Roughly, the operations on bits of the begun join, and of all that is not yet applied.
  std::size_t join_operations() const;
  std::size_t remaining_operations() const { return remaining_operations_; }

  /// The groups that the begun join leaves.
  std::size_t count_after_join() const { return count_ + 1 - joined_.size(); }

  Factors factors() const;
  double log2_states() const { return log2_states_; }
  std::vector<std::uint32_t> remaining() const;

 private:
  void group_fresh_wires();
  std::vector<Wire> leaders_of(std::uint32_t comparator) const;
  double states_of(std::uint32_t comparator) const;
  void offer_joins(std::span<const Wire> wires);
  void find_sorted_order();
  Program join_program(const Product& product);
  void replace_joined(StateSet set);
  void add(StateSet set);
  void remove(const StateSet& set);

  Job& job_;
  const Network& network_;
  Frontier frontier_;
  std::vector<Wire> leader_;                          // by wire: the first wire of its group
  std::vector<std::unique_ptr<StateSet>> sets_;       // by leader
  std::priority_queue<Join> joins_;                   // some are out of date
  std::vector<bool> marked_;                          // by wire; false between calls
  std::vector<Value> values_;                         // by wire; scratch for lowering
  std::array<std::vector<std::uint32_t>, 3> probes_;  // scalar runs on distinct values, at the cut

  Factors joined_;
  std::vector<std::uint32_t> taken_;
  std::vector<Wire> sorted_order_;

  std::size_t count_ = 0;
  std::uint64_t bytes_ = 0;
  double log2_states_ = 0;
  std::size_t remaining_operations_;
};

}  // namespace weft
