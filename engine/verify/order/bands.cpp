#include "engine/verify/order/bands.hpp"

#include "engine/support/integers.hpp"
#include "engine/verify/order/probes.hpp"

namespace weft::order {

std::optional<Piece> along_axes(const Piece& piece) {
  if (piece.pins.size() != 2 * piece.size()) return std::nullopt;
  // By pin, the next comparator on its wire; by comparator, the longest path after it.
  std::vector<std::uint32_t> next(piece.wires(), no_index), after(piece.pins.size());
  std::vector<std::uint32_t> height(piece.size()), waiting(piece.size());
  for (std::size_t pin = piece.pins.size(); pin-- > 0;) {
    after[pin] = std::exchange(next[piece.pins[pin]], static_cast<std::uint32_t>(pin / 2));
    if (after[pin] == no_index) continue;
    ++waiting[after[pin]];
    height[pin / 2] = std::max(height[pin / 2], height[after[pin]] + 1);
  }
  const auto axis = [&](std::size_t index) {
    return piece.pins[2 * index] ^ piece.pins[2 * index + 1];
  };
  std::vector<std::uint32_t> ready;
  for (std::uint32_t index = 0; index < piece.size(); ++index) {
    if (waiting[index] == 0) ready.push_back(index);
  }
  Piece layered{piece.is_read};
  const std::size_t most_layers = piece.size() == 0 ? 0 : std::ranges::max(height) * 9 / 8 + 2;
  for (std::uint32_t layer = 0; !ready.empty(); ++layer) {
    if (layer == most_layers) return std::nullopt;
    const Wire chosen =
        axis(std::ranges::max(ready, {}, [&](std::uint32_t index) { return height[index]; }));
    for (const std::uint32_t index : std::exchange(ready, {})) {
      if (axis(index) != chosen) {
        ready.push_back(index);
        continue;
      }
      layered.add(piece.comparator(index));
      layered.layers.push_back(layer);
      for (const std::uint32_t later : {after[2 * index], after[2 * index + 1]}) {
        if (later != no_index && --waiting[later] == 0) ready.push_back(later);
      }
    }
  }
  return layered;
}

std::vector<Part> find_band(const Piece& piece, const Relation& start,
                            const std::set<PartName>& refused, const kernels::Poll& poll) {
  Probes probes(start);
  std::vector<Wire> leader = indices(piece.wires());
  std::vector<Part> groups(piece.wires());  // by leader
  for (const Wire wire : leader) groups[wire].wires = {wire};
  const auto join = [&](std::uint32_t index) {
    Wire kept = leader[piece.comparator(index)[0]], gone = leader[piece.comparator(index)[1]];
    if (groups[kept].wires.size() < groups[gone].wires.size()) std::swap(kept, gone);
    Part& group = groups[kept];
    if (kept != gone) {
      const Part taken = std::exchange(groups[gone], {});
      for (const Wire wire : taken.wires) leader[wire] = kept;
      group.wires.insert(group.wires.end(), taken.wires.begin(), taken.wires.end());
      group.comparators.insert(group.comparators.end(), taken.comparators.begin(),
                               taken.comparators.end());
    }
    group.comparators.push_back(index);
    return group.wires.size() < piece.wires();
  };
  const auto is_likely = [&](Part& part) {
    return part.comparators.empty() || (probes.seem_sorted(part.wires, [](Wire) {
             return Use::exact;
           }) && !refused.contains(name_of(part)));
  };
  std::vector<Part> best;
  bool are_apart = true;
  for (std::uint32_t index = 0; index < piece.size() && are_apart;) {
    poll();
    for (const std::uint32_t layer = piece.layers[index];
         index < piece.size() && piece.layers[index] == layer; ++index) {
      probes.apply(piece.comparator(index));
      are_apart = join(index) && are_apart;
    }
    if (!std::ranges::all_of(groups, is_likely) || (!best.empty() && !are_apart)) continue;
    best.clear();
    std::ranges::copy_if(groups, std::back_inserter(best),
                         [](const Part& part) { return !part.comparators.empty(); });
  }
  return best;
}

}  // namespace weft::order
