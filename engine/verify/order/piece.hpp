// A network or a part of one, as a bare list of comparators.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "weft/network.hpp"

namespace weft::order {

/// What becomes of the value on a wire: nothing, it matters, or it goes into the closing sorter.
enum class Use { none, exact, pooled };

struct Piece {
  std::size_t wires() const { return is_read.size(); }
  std::size_t size() const { return starts.size() - 1; }
  std::span<const Wire> comparator(std::size_t index) const {
    return {&pins[starts[index]], pins.data() + starts[index + 1]};
  }
  Use use_by(std::size_t index) const {
    return is_closed && index + 1 == size() ? Use::pooled : Use::exact;
  }
  void end_comparator() { starts.push_back(static_cast<std::uint32_t>(pins.size())); }
  void add(std::span<const Wire> comparator) {
    pins.insert(pins.end(), comparator.begin(), comparator.end());
    end_comparator();
  }
  void add_from(const Piece& other, std::size_t index) {
    add(other.comparator(index));
    if (!other.layers.empty()) layers.push_back(other.layers[index]);
  }

  /// By wire: whether anything depends on what the piece leaves there.
  std::vector<bool> is_read;
  std::vector<Wire> pins{};
  std::vector<std::uint32_t> starts{0};
  /// By comparator, in ascending order; only for `Steps::bands`.
  std::vector<std::uint32_t> layers{};
  /// Whether the last comparator only stands for outputs that may be in any order.
  bool is_closed = false;
};

/// The comparators keep their numbers.
Network as_network(const Piece& piece);

}  // namespace weft::order
