#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "weft/network.hpp"

namespace weft {

/// A cut through a network. It advances one comparator at a time, in any order that the wires
/// allow.
class Frontier {
 public:
  static constexpr std::uint32_t none = 0xFFFFFFFF;

  explicit Frontier(const Network& network);

  /// The first comparator on `wire` past the cut if nothing else stands before it; or `none`.
  std::uint32_t ready_on(Wire wire) const {
    const std::uint32_t next = next_on(wire);
    return next != none && waiting_[next] == 0 ? next : none;
  }
  /// Moves the cut past a ready comparator.
  void pass(std::uint32_t comparator);
  /// The comparators past the cut, in an order in which they can be applied.
  std::vector<std::uint32_t> remaining() const;

 private:
  std::uint32_t next_on(Wire wire) const { return sequence_[at_[wire]]; }

  const Network& network_;
  std::vector<std::uint32_t> sequence_;  // the comparators of each wire in turn, ended by `none`
  std::vector<std::uint32_t> at_;        // by wire: its place in sequence_
  std::vector<std::uint32_t> waiting_;   // by comparator: the wires that have not reached it
};

}  // namespace weft
