// What is known at a cut through a network: for which wires x and y the value on x is at most that
// on y, on every input.
#pragma once

#include <string>

#include "engine/verify/order/bit_matrix.hpp"
#include "kernels/program.hpp"
#include "weft/network.hpp"

namespace weft::order {

/// Disjoint sorters, each with its wires from the smallest output to the largest.
using Layer = std::vector<std::vector<Wire>>;

/// By wire, the 0 or 1 that it has on all inputs with this many ones; or a ?.
struct AtWeight {
  std::size_t ones;
  std::string values;
};

class Relation {
 public:
  /// Nothing is known.
  Relation(std::size_t wires, std::size_t threads);
  /// Row x has the wires that are at least x.
  explicit Relation(BitMatrix up);

  std::size_t wires() const { return slot_.size(); }
  bool is_below(Wire low, Wire high) const { return up_.get(slot_[low], slot_[high]); }
  /// How many other wires are known to be above or below each.
  std::vector<std::uint32_t> count_above() const;
  std::vector<std::uint32_t> count_below() const;
  /// Known pairs from which all others follow.
  std::vector<std::pair<Wire, Wire>> covers() const;
  /// Replaces each ? that it can.
  void add_values(std::span<AtWeight> known, const kernels::Poll& poll) const;

  /// Moves the cut past a layer.
  void apply(const Layer& layer, const kernels::Poll& poll);

  /// For each part, what is known among its wires; wire i of the result is part[i].
  std::vector<Relation> restricted(const Layer& parts) const;
  /// Appends words that are equal for two relations only if those are.
  void append_to(std::vector<std::uint64_t>& key) const;

  /// `rounds` orders of the wires, from low to high, that agree with all that is known. They move
  /// some wires as far as they can go.
  std::vector<std::vector<Wire>> extreme_orders(std::size_t rounds) const;

 private:
  /// Puts the wires in these slots' order.
  void reorder(const std::vector<Wire>& wires);
  std::vector<Wire> linear_order() const;

  // Wires are kept in whichever order was last needed. Row x has the slots that are at least x.
  BitMatrix up_;
  std::vector<std::uint32_t> slot_;
  std::vector<Wire> wire_;
};

}  // namespace weft::order
