// A network or a part of one, as a bare list of comparators.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "weft/network.hpp"

namespace weft::order {

struct Piece {
  std::size_t wires() const { return is_read.size(); }
  std::size_t size() const { return starts.size() - 1; }
  std::span<const Wire> comparator(std::size_t index) const {
    return {&pins[starts[index]], pins.data() + starts[index + 1]};
  }
  void end_comparator() { starts.push_back(static_cast<std::uint32_t>(pins.size())); }
  void add(std::span<const Wire> comparator) {
    pins.insert(pins.end(), comparator.begin(), comparator.end());
    end_comparator();
  }

  /// By wire: whether anything depends on what the piece leaves there.
  std::vector<bool> is_read;
  std::vector<Wire> pins{};
  std::vector<std::uint32_t> starts{0};
};

/// The comparators keep their numbers.
Network as_network(const Piece& piece);

}  // namespace weft::order
