#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "weft/notes.hpp"

namespace weft {

using Wire = std::uint32_t;

/// Layers of disjoint comparators. A comparator lists two or more wires, and sends the smallest
/// value to the first one listed.
class Network {
 public:
  using Layer = std::vector<std::vector<Wire>>;

  /// Keeps the given layers, less the empty ones. Throws Error unless they are valid.
  Network(std::size_t inputs, const std::vector<Layer>& layers);
  /// Puts each comparator into the earliest layer that its predecessors allow.
  static Network from_comparators(std::size_t inputs,
                                  const std::vector<std::vector<Wire>>& comparators);

  std::size_t inputs() const { return inputs_; }
  /// The number of comparators.
  std::size_t size() const { return comparator_starts_.size() - 1; }
  /// The number of layers.
  std::size_t depth() const { return layer_starts_.size() - 1; }
  /// The width of the widest comparator; 0 where there is none.
  std::size_t arity() const { return arity_; }

  /// Comparators are numbered from 0, layer after layer.
  std::span<const Wire> comparator(std::size_t index) const {
    return {wires_.data() + comparator_starts_[index],
            wires_.data() + comparator_starts_[index + 1]};
  }
  /// Layer i holds the comparators from layer_start(i) up to, not including, layer_start(i + 1).
  std::size_t layer_start(std::size_t layer) const { return layer_starts_[layer]; }

  Notes notes;

 private:
  friend class NetworkBuilder;
  Network() = default;

  std::size_t inputs_ = 0;
  std::size_t arity_ = 0;
  std::vector<Wire> wires_;
  std::vector<std::uint32_t> comparator_starts_{0};
  std::vector<std::uint32_t> layer_starts_{0};
};

}  // namespace weft
