#include "engine/verify/order/parts.hpp"

#include <algorithm>
#include <numeric>
#include <queue>

#include "engine/model/network_builder.hpp"
#include "engine/support/integers.hpp"
#include "engine/verify/order/bands.hpp"
#include "engine/verify/order/probes.hpp"

namespace weft::order {
namespace {

class PartFinder {
 public:
  PartFinder(const Piece& piece, const Relation& start, const std::set<PartName>& refused)
      : piece_(piece),
        refused_(refused),
        probes_(start),
        leader_(indices(piece.wires())),
        groups_(piece.wires()),
        next_(piece.wires(), no_index),
        after_(piece.pins.size()),
        waiting_(piece.size()),
        height_(piece.size()) {
    for (auto index = static_cast<std::uint32_t>(piece.size()); index-- > 0;) {
      for (std::uint32_t pin = piece.starts[index]; pin < piece.starts[index + 1]; ++pin) {
        after_[pin] = std::exchange(next_[piece.pins[pin]], index);
        if (after_[pin] == no_index) continue;
        ++waiting_[after_[pin]];
        height_[index] = std::max(height_[index], height_[after_[pin]] + 1);
      }
    }
    for (Wire wire = 0; wire < piece.wires(); ++wire) groups_[wire].wires = {wire};
  }

  std::vector<Part> run(const kernels::Poll& poll) && {
    for (std::uint32_t index = 0; index < piece_.size(); ++index) {
      if (waiting_[index] == 0) offer(index);
    }
    while (!joins_.empty()) {
      const Join next = joins_.top();
      joins_.pop();
      if (waiting_[next.comparator] == no_index) continue;
      const std::size_t wires = joined_size(next.comparator);
      if (wires > next.wires) {
        offer(next.comparator);
      } else if (wires < piece_.wires() || parts_.empty()) {
        if (wires > 64) poll();
        join(next.comparator);
      }
    }
    std::vector<Part> parts;
    for (const Group& group : groups_) {
      for (const std::uint32_t index : group.parts) parts.push_back(std::move(parts_[index]));
    }
    return parts;
  }

 private:
  struct Group {
    std::vector<Wire> wires;
    std::vector<std::uint32_t> comparators;
    std::vector<std::uint32_t> parts;  // the largest ones within it
  };
  // The one with the longest path after it goes first, so that a sub-network is whole before the
  // next one joins it to others.
  struct Join {
    std::uint32_t height, wires, comparator;
    bool operator<(const Join& other) const {
      return std::tuple(height, other.wires, other.comparator) <
             std::tuple(other.height, wires, comparator);
    }
  };

  const std::vector<Wire>& leaders_of(std::uint32_t comparator) {
    leaders_.clear();
    for (const Wire wire : piece_.comparator(comparator)) leaders_.push_back(leader_[wire]);
    std::ranges::sort(leaders_);
    leaders_.erase(std::unique(leaders_.begin(), leaders_.end()), leaders_.end());
    return leaders_;
  }

  std::uint32_t joined_size(std::uint32_t comparator) {
    std::size_t wires = 0;
    for (const Wire leader : leaders_of(comparator)) wires += groups_[leader].wires.size();
    return static_cast<std::uint32_t>(wires);
  }

  void offer(std::uint32_t comparator) {
    joins_.push({height_[comparator], joined_size(comparator), comparator});
  }

  bool is_inside(std::uint32_t comparator, Wire leader) const {
    return std::ranges::all_of(piece_.comparator(comparator),
                               [&](Wire wire) { return leader_[wire] == leader; });
  }

  void join(std::uint32_t first) {
    const std::vector<Wire> leaders = leaders_of(first);
    const Wire leader = *std::ranges::max_element(
        leaders, {}, [&](Wire wire) { return groups_[wire].wires.size(); });
    Group& group = groups_[leader];
    const std::size_t old_size = group.wires.size();
    for (const Wire other : leaders) {
      if (other == leader) continue;
      const Group taken = std::exchange(groups_[other], {});
      for (const Wire wire : taken.wires) leader_[wire] = leader;
      group.wires.insert(group.wires.end(), taken.wires.begin(), taken.wires.end());
      group.comparators.insert(group.comparators.end(), taken.comparators.begin(),
                               taken.comparators.end());
      group.parts.insert(group.parts.end(), taken.parts.begin(), taken.parts.end());
    }
    // A comparator on fresh wires is a part whatever comes of the rest. Until it runs, its wires
    // are still at the start.
    const bool is_fresh = group.comparators.empty();
    std::vector<std::uint32_t> ready;
    for (const Wire wire : std::span(group.wires).subspan(old_size)) {
      const std::uint32_t next = next_[wire];
      if (next == no_index || waiting_[next] != 0 || !is_inside(next, leader)) continue;
      waiting_[next] = no_index;
      ready.push_back(next);
    }
    for (std::size_t i = 0; i < ready.size(); ++i) {
      run_comparator(ready[i], leader, ready);
      group.comparators.push_back(ready[i]);
      if (i > 0 || !is_fresh) continue;
      const std::span<const Wire> wires = piece_.comparator(first);
      keep(group, {{wires.begin(), wires.end()}, {first}});
    }
    const std::size_t own = piece_.size() - (piece_.is_closed ? 1 : 0);
    const bool is_less = 2 * group.wires.size() <= piece_.wires() || group.comparators.size() < own;
    if (group.comparators.size() > 1 && is_less) consider(group);
  }

  void run_comparator(std::uint32_t index, Wire leader, std::vector<std::uint32_t>& ready) {
    probes_.apply(piece_.comparator(index));
    for (std::uint32_t pin = piece_.starts[index]; pin < piece_.starts[index + 1]; ++pin) {
      const std::uint32_t next = next_[piece_.pins[pin]] = after_[pin];
      if (next == no_index || --waiting_[next] != 0) continue;
      if (is_inside(next, leader)) {
        waiting_[next] = no_index;
        ready.push_back(next);
      } else {
        offer(next);
      }
    }
  }

  Use use_of(Wire wire) const {
    return next_[wire] != no_index ? piece_.use_by(next_[wire])
           : piece_.is_read[wire]  ? Use::exact
                                   : Use::none;
  }

  void consider(Group& group) {
    if (!probes_.seem_sorted(group.wires, [&](Wire wire) { return use_of(wire); })) return;
    Part part{group.wires, group.comparators};
    if (refused_.contains(name_of(part))) return;
    keep(group, std::move(part));
  }

  void keep(Group& group, Part part) {
    for (const std::uint32_t inner : group.parts) parts_[inner] = {};
    group.parts.assign(1, static_cast<std::uint32_t>(parts_.size()));
    parts_.push_back(std::move(part));
  }

  const Piece& piece_;
  const std::set<PartName>& refused_;
  Probes probes_;
  std::vector<Wire> leader_;            // by wire
  std::vector<Group> groups_;           // by leader
  std::vector<std::uint32_t> next_;     // by wire: its first comparator that has not run
  std::vector<std::uint32_t> after_;    // by pin: the next comparator on its wire
  std::vector<std::uint32_t> waiting_;  // by comparator: for so many wires; `no_index` once taken
  std::vector<std::uint32_t> height_;   // by comparator: the longest path after it
  std::priority_queue<Join> joins_;
  std::vector<Part> parts_;
  std::vector<Wire> leaders_;
};

}  // namespace

PartName name_of(const Part& part) {
  const auto [first, last] = std::ranges::minmax(part.comparators);
  return {first, last, part.comparators.size()};
}

Network as_network(const Piece& piece) {
  NetworkBuilder builder(piece.wires());
  for (std::size_t index = 0; index < piece.size(); ++index) {
    if (builder.overlaps_layer(piece.comparator(index))) builder.end_layer();
    builder.add(piece.comparator(index));
  }
  return std::move(builder).layered();
}

std::vector<Part> find_parts(const Piece& piece, const Relation& start, Steps steps,
                             const std::set<PartName>& refused, const kernels::Poll& poll) {
  if (steps == Steps::sub_networks) return PartFinder(piece, start, refused).run(poll);
  if (steps == Steps::bands) return find_band(piece, start, refused, poll);
  std::vector<Part> parts;
  std::vector<bool> is_taken(piece.wires());
  for (std::uint32_t index = 0; index < piece.size(); ++index) {
    const std::span<const Wire> wires = piece.comparator(index);
    if (std::ranges::none_of(wires, [&](Wire wire) { return is_taken[wire]; }))
      parts.push_back({{wires.begin(), wires.end()}, {index}});
    for (const Wire wire : wires) is_taken[wire] = true;
  }
  return parts;
}

}  // namespace weft::order
