// Inputs that a relation allows, and that strain a sub-network. Each wire draws a place among those
// that it can have. In the order of those places, from the top, each takes along all that is above
// it. Every other round is the same upside down, and later rounds move fewer wires.
#include <algorithm>

#include "engine/support/random.hpp"
#include "engine/verify/order/relation.hpp"

namespace weft::order {
namespace {

// A row's ones, and the words that hold them.
struct Extent {
  std::size_t ones, first, end;
};

std::vector<Extent> extents_of(const BitMatrix& matrix) {
  std::vector<Extent> extents(matrix.size());
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    const std::span<const std::uint64_t> row = matrix.row(i);
    const auto first = std::ranges::find_if(row, std::identity()) - row.begin();
    const auto end = row.rend() - std::find_if(row.rbegin(), row.rend(), std::identity());
    extents[i] = {matrix.count(i), static_cast<std::size_t>(first), static_cast<std::size_t>(end)};
  }
  return extents;
}

std::vector<Wire> from_the_top(const BitMatrix& ahead, std::span<const Extent> in_front,
                               std::span<const Extent> behind, std::size_t round) {
  constexpr std::uint64_t slot_bits = 0xFFFFF;
  const std::size_t n = ahead.size();
  Random random(n, round);
  std::vector<std::uint64_t> drawn(n);  // the place, random bits, and the slot
  for (std::size_t slot = 0; slot < n; ++slot) {
    const std::uint64_t bits = random.next();
    const std::uint64_t room = n + 1 - in_front[slot].ones - behind[slot].ones;
    const bool moves = bits % (std::uint64_t{1} << (round / 2 * 2)) == 0;
    drawn[slot] = (behind[slot].ones + (moves ? (room + 1) * (bits >> 48) >> 16 : 0)) << 40 |
                  (bits & slot_bits << 20) | slot;
  }
  std::ranges::sort(drawn, std::greater());
  std::vector<std::uint64_t> placed(ahead.words());
  std::size_t first_open = 0, end_open = placed.size();  // the words outside are full
  std::vector<Wire> order;
  for (const std::uint64_t entry : drawn) {
    const std::size_t slot = entry & slot_bits;
    if ((placed[slot / 64] >> (slot % 64) & 1) != 0) continue;
    const auto before = std::ssize(order);
    const std::uint64_t* const row = ahead.row(slot).data();
    const std::size_t end = std::min(end_open, in_front[slot].end);
    for (std::size_t w = std::max(first_open, in_front[slot].first); w < end; ++w) {
      const std::uint64_t taken = row[w] & ~placed[w];
      if (taken == 0) continue;
      for_each_bit(taken, w, [&](std::uint32_t other) { order.push_back(other); });
      placed[w] |= taken;
    }
    std::sort(order.begin() + before, order.end(),
              [&](Wire a, Wire b) { return in_front[a].ones < in_front[b].ones; });
    while (first_open < end_open && ~placed[first_open] == 0) ++first_open;
    while (first_open < end_open &&
           ~placed[end_open - 1] << (end_open == placed.size() ? -n % 64 : 0) == 0)
      --end_open;
  }
  return order;
}

}  // namespace

std::vector<std::vector<Wire>> Relation::extreme_orders(std::size_t rounds) const {
  const BitMatrix down = up_.transposed();
  const std::array extents{extents_of(up_), extents_of(down)};
  std::vector<std::vector<Wire>> orders(rounds);
  up_.for_each(rounds, [&](std::size_t round) {
    std::vector<Wire>& order = orders[round];
    order = from_the_top(round % 2 == 0 ? up_ : down, extents[round % 2], extents[1 - round % 2],
                         round);
    for (Wire& entry : order) entry = wire_[entry];
    if (round % 2 == 0) std::ranges::reverse(order);
  });
  return orders;
}

}  // namespace weft::order
