#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/model/evaluate.hpp"

namespace weft {

/// The 0/1 states that a group of wires can be in, each with one input that leads there.
/// Bit j of a state, and of its input, belongs to wires()[j].
class StateSet {
 public:
  using Row = std::span<const std::uint64_t>;

  /// No states yet.
  explicit StateSet(std::vector<Wire> wires);
  /// The states that are sorted along `wires`, each as its own input.
  static StateSet sorted(std::vector<Wire> wires);
  /// Every combination of one state from each.
  static StateSet product(std::span<const StateSet* const> factors);

  const std::vector<Wire>& wires() const { return wires_; }
  /// Whether it came from `sorted`.
  bool is_chain() const { return is_chain_; }
  std::size_t words() const { return words_; }
  std::size_t size() const { return rows_.size() / (2 * words_); }
  /// What it counts for in a budget, which is no less than it takes.
  std::size_t bytes() const { return 8 * (is_chain_ ? rows_.size() : std::bit_ceil(rows_.size())); }

  Row state(std::size_t index) const { return {&rows_[2 * index * words_], words_}; }
  Row input(std::size_t index) const { return {&rows_[(2 * index + 1) * words_], words_}; }
  std::size_t weight(std::size_t index) const;
  /// Writes this group's part of an input of the whole network.
  void write_input(std::size_t index, Bits& whole) const;

  /// Sets address space aside for this many states, and gives back what `extend` has not come near.
  void reserve(std::size_t states) { rows_.reserve(2 * words_ * states); }
  void trim();
  /// Room for more states at the end, each followed by its input.
  std::uint64_t* extend(std::size_t states);
  /// The input that combines that of state choice[i] of each factors[i] but the first. Their wires,
  /// one factor after another, must be this set's.
  std::vector<std::uint64_t> later_inputs(std::span<const StateSet* const> factors,
                                          std::span<const std::uint32_t> choice) const;

  static bool bit(Row row, std::size_t j) { return ((row[j / 64] >> (j % 64)) & 1) != 0; }

 private:
  std::vector<Wire> wires_;
  std::size_t words_;
  bool is_chain_ = false;
  std::vector<std::uint64_t> rows_;
};

/// Disjoint groups, whose states combine freely.
using Factors = std::vector<const StateSet*>;

Factors pointers_to(const std::vector<StateSet>& sets);
std::vector<Wire> wires_of(std::span<const StateSet* const> factors);

/// The inputs that the question covers: one group for each wire, or the two lists of a merger.
std::vector<StateSet> input_groups(const Question& question);

}  // namespace weft
