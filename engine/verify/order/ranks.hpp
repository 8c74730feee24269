// Bounds on the rank of each wire's value within a group of wires, from some cut on. Where sorters
// join groups that are only roughly sorted, the errors of the ranks add up once. Pairs of wires in
// order would count each error for every pair.
//
// It is about zeros and ones. Wires whose value is known at the first cut are in no group.
#pragma once

#include <array>

#include "engine/model/evaluate.hpp"
#include "engine/verify/order/relation.hpp"

namespace weft::order {

class RankBounds {
 public:
  /// `known` has a 0, a 1 or a ? for each wire.
  explicit RankBounds(const Bits& known);

  /// Moves the cut past a layer.
  void apply(const Layer& layer, const kernels::Poll& poll);
  /// Replaces each ? whose value follows from the bounds. What was known at the start must hold at
  /// this weight.
  void add_to(AtWeight& known) const;

 private:
  struct Bound {
    char value;
    std::uint32_t group;
    /// By value: the most of it that the group can have while this wire has the other.
    std::array<std::uint32_t, 2> most{};
  };
  /// Groups are nested or apart, and one that is within another has the smaller number.
  struct Group {
    std::uint32_t size;
    std::uint32_t parent;  // itself at the top
  };

  std::uint32_t top_of(std::uint32_t group) const;
  bool is_within(std::uint32_t inner, std::uint32_t outer) const;
  void join_groups(const Layer& layer);
  void sort(std::span<const Wire> wires, const kernels::Poll& poll);

  std::vector<Bound> bounds_;
  std::vector<Group> groups_;
  std::array<std::size_t, 2> fixed_;  // by value: the wires that were known to have it
};

/// `known` starts as all ?. It gets the values at the end of the layers that follow from the
/// relation and from bounds on ranks together. Those start anew wherever more wires are known.
void add_values_by_ranks(std::span<AtWeight> known, const Relation& start,
                         std::span<const Layer> layers, const kernels::Poll& poll);

}  // namespace weft::order
