#pragma once

#include <array>
#include <span>
#include <vector>

#include "weft/network.hpp"

namespace weft {

/// The one place where networks are made, and so where they are checked. Throws Error.
class NetworkBuilder {
 public:
  explicit NetworkBuilder(std::size_t inputs);

  void reserve(std::size_t pins) { network_.wires_.reserve(pins); }
  void add(std::span<const Wire> comparator);
  void add(Wire low, Wire high) { add(std::array{low, high}); }
  /// Whether `comparator` shares a wire with one added since the last `end_layer`.
  bool overlaps_layer(std::span<const Wire> comparator) const;
  /// Like `add`, but an overlap within the layer is an error.
  void add_to_layer(std::span<const Wire> comparator);
  void end_layer();

  /// The layers as they were ended, if each is disjoint; otherwise the same as `packed`.
  Network layered() &&;
  /// Each comparator in the earliest layer that its predecessors allow, ordered there by wire.
  Network packed() &&;

 private:
  bool in_layer(Wire wire) const;

  Network network_;
  std::vector<std::uint32_t> last_user_;  // by wire: 1 + the last comparator on it
  bool disjoint_ = true;
};

}  // namespace weft
