// The 0/1 states that a prefix can put out. They are all that the rest of a network has to sort,
// so the search freezes a prefix with few of them, and works on what follows.
#pragma once

#include <optional>

#include "engine/search/task.hpp"
#include "engine/support/random.hpp"

namespace weft::searching {

/// The most states that are ever listed. Listing them takes about a tenth of a second.
inline constexpr std::size_t most_states = std::size_t{1} << 20;

/// `states` ascend without repeats, before and after.
void apply_to_states(std::vector<Mask>& states, Mask comparator);

/// Wires that no comparator has joined are independent, so each group keeps states of its own.
class Outputs {
 public:
  explicit Outputs(const Task& task);

  /// How many states the groups that `comparator` touches have together; 0 if it is within one.
  double cost_to_join(Mask comparator) const;
  /// False, with nothing changed, if that would be more than `most_states`.
  bool apply(Mask comparator);
  /// In an order that shrinks groups before it joins them. Returns the first that it cannot apply.
  std::optional<std::size_t> apply_all(const Sequence& network);

  /// These count only the weights that matter.
  double count() const;
  std::vector<Mask> list() const;

 private:
  struct Group {
    Mask wires;
    std::vector<Mask> states;  // ascending
    std::vector<double> by_weight;
  };
  void add_group(Mask wires, std::vector<Mask> states);
  std::vector<Mask> product(Mask wires) const;

  const Task* task_;
  std::vector<Group> groups_;
};

/// A network in two parts. Where `mirror` is set, each comparator of `rest` also stands for its
/// image, and `tests` has only one of each state and its image.
struct Cut {
  Sequence frozen;
  Sequence rest;
  bool mirror = false;
  /// The unsorted outputs of `frozen`.
  std::vector<Mask> tests;
};

/// Freezes the task's prefix, and then comparators of `network` until at most `wanted` states are
/// left, or `most_layers` are frozen and the states are not far too many. `network` is what follows
/// the prefix, and need not be complete. It keeps the symmetry if `mirror` is set and there is one.
/// Nothing if too many states remain.
std::optional<Cut> cut(const Task& task, const Sequence& network, double wanted,
                       std::size_t most_layers, bool mirror, Random& random);

bool is_symmetric(const Sequence& network, std::size_t n);
/// With each comparator's image after it, if `mirror` is set.
Sequence spelled_out(const Sequence& rest, std::size_t n, bool mirror);
/// What follows `prefix` in `network`, if that can be ordered to begin with it.
std::optional<Sequence> after_prefix(Sequence network, const Sequence& prefix);

}  // namespace weft::searching
