#include "engine/verify/order/relation.hpp"

#include <algorithm>

#include "engine/support/integers.hpp"
#include "engine/verify/order/neighbours.hpp"

namespace weft::order {
namespace {

// Taking the sorters one after the other: output j of A is below whatever j + 1 of A's inputs are
// below, and likewise for B. That is a sort of the matrix's columns, and then of its rows. The two
// orders of doing so give different bounds, and one of them is exact where A or B has two wires.
BitMatrix by_degrees(const BitMatrix& up, const BitMatrix& down,
                     std::span<const std::uint32_t> starts) {
  const auto sorted_both_ways = [&](BitMatrix matrix, bool is_up) {
    matrix.sort_columns(starts, is_up);
    matrix = matrix.transposed();
    matrix.sort_columns(starts, !is_up);
    return matrix;
  };
  BitMatrix result = sorted_both_ways(up, true).transposed();
  const BitMatrix other = sorted_both_ways(down, false);
  for (std::size_t i = 0; i < result.size(); ++i) {
    for (std::size_t w = 0; w < result.words(); ++w) result.row(i)[w] |= other.row(i)[w];
  }
  return result;
}

// The first `wide` sorters have more than two wires. Returns whether it found anything to look at.
bool add_by_neighbours(BitMatrix& result, const BitMatrix& up, const BitMatrix& down,
                       std::span<const std::uint32_t> starts, std::size_t wide,
                       const kernels::Poll& poll) {
  std::vector<char> looked(wide);
  result.for_each(wide, [&](std::size_t low) {
    poll();
    NeighbourBound bound;
    const Range a{starts[low], starts[low + 1] - starts[low]};
    for (std::size_t high = 0; high < wide; ++high) {
      const Range b{starts[high], starts[high + 1] - starts[high]};
      const std::size_t end = b.first + b.size;
      const bool is_all_or_nothing =
          result.get(a.first + a.size - 1, b.first) || !result.get(a.first, end - 1);
      if (high == low || is_all_or_nothing) continue;
      looked[low] = 1;
      const std::span<const std::uint32_t> below = bound.of(down, up, b, a);
      for (std::size_t s = 1; s <= b.size; ++s) {
        for (std::size_t j = below[s - 1]; j < below[s]; ++j)
          result.set_range(a.first + j, b.first + s - 1, end);
      }
      if (b.size <= a.size) continue;
      // The same rule upside down, which gives each input of A several of B's.
      const std::span<const std::uint32_t> above = bound.of(up, down, a, b);
      for (std::size_t s = 1; s <= a.size; ++s)
        result.set_range(a.first + a.size - s, end - above[s], end);
    }
  });
  return std::ranges::count(looked, 1) > 0;
}

}  // namespace

Relation::Relation(std::size_t wires, std::size_t threads)
    : up_(wires, threads), slot_(indices(wires)), wire_(slot_) {
  for (std::size_t i = 0; i < wires; ++i) up_.set(i, i);
}

Relation::Relation(BitMatrix up) : up_(std::move(up)), slot_(indices(up_.size())), wire_(slot_) {}

std::vector<std::uint32_t> Relation::count_above() const {
  std::vector<std::uint32_t> counts(wires());
  for (Wire wire = 0; wire < wires(); ++wire)
    counts[wire] = static_cast<std::uint32_t>(up_.count(slot_[wire]) - 1);
  return counts;
}

std::vector<std::uint32_t> Relation::count_below() const {
  const BitMatrix down = up_.transposed();
  std::vector<std::uint32_t> counts(wires());
  for (Wire wire = 0; wire < wires(); ++wire)
    counts[wire] = static_cast<std::uint32_t>(down.count(slot_[wire]) - 1);
  return counts;
}

std::vector<Wire> Relation::linear_order() const {
  const std::vector<std::uint32_t> above = count_above();
  std::vector<Wire> order = indices(wires());
  std::ranges::stable_sort(order, std::greater(), [&](Wire wire) { return above[wire]; });
  return order;
}

void Relation::reorder(const std::vector<Wire>& wires) {
  if (wires == wire_) return;
  std::vector<std::uint32_t> old(wires.size());
  for (std::uint32_t slot = 0; slot < wires.size(); ++slot)
    old[slot] = std::exchange(slot_[wires[slot]], slot);
  wire_ = wires;
  up_ = up_.transposed(old);
  up_ = up_.transposed(old);
}

void Relation::apply(const Layer& layer, const kernels::Poll& poll) {
  // Each sorter gets a range of slots: the wide ones first, then the pairs, then the idle wires.
  std::vector<Wire> order;
  std::vector<std::uint32_t> starts{0};
  std::vector<bool> busy(wires());
  std::size_t wide = 0;
  for (const bool pairs : {false, true}) {
    for (const std::vector<Wire>& sorter : layer) {
      if ((sorter.size() == 2) != pairs) continue;
      order.insert(order.end(), sorter.begin(), sorter.end());
      starts.push_back(static_cast<std::uint32_t>(order.size()));
      for (const Wire wire : sorter) busy[wire] = true;
      wide += pairs ? 0 : 1;
    }
  }
  std::ranges::copy_if(wire_, std::back_inserter(order), [&](Wire wire) { return !busy[wire]; });
  const std::vector<Wire> before = wide > 1 ? linear_order() : std::vector<Wire>();
  reorder(order);
  poll();

  const BitMatrix down = up_.transposed();
  BitMatrix result = by_degrees(up_, down, starts);
  for (std::size_t sorter = 0; sorter + 1 < starts.size(); ++sorter) {
    for (std::size_t slot = starts[sorter]; slot < starts[sorter + 1]; ++slot)
      result.set_range(slot, slot, starts[sorter + 1]);
  }
  const bool is_inexact = add_by_neighbours(result, up_, down, starts, wide, poll);
  up_ = std::move(result);
  if (!is_inexact) return;
  // Running the layer on any input that the old relation allows gives an order for the new one.
  std::vector<std::uint32_t> values(wires());
  for (std::uint32_t value = 0; value < wires(); ++value) values[slot_[before[value]]] = value;
  for (std::size_t sorter = 0; sorter + 1 < starts.size(); ++sorter)
    std::sort(&values[starts[sorter]], values.data() + starts[sorter + 1]);
  for (std::uint32_t slot = 0; slot < wires(); ++slot) order[values[slot]] = wire_[slot];
  reorder(order);
  poll();
  up_.close();
}

std::vector<Relation> Relation::restricted(const Layer& parts) const {
  std::vector<Relation> relations;
  if (parts.empty()) return relations;
  std::vector<std::uint32_t> slots;
  for (const std::vector<Wire>& part : parts) {
    for (const Wire wire : part) slots.push_back(slot_[wire]);
  }
  slots.resize(wires());
  const BitMatrix gathered = up_.transposed(slots).transposed(slots);
  std::size_t first = 0;
  for (const std::vector<Wire>& part : parts) {
    Relation& own = relations.emplace_back(part.size(), up_.threads());
    for (std::size_t i = 0; i < part.size(); ++i)
      gathered.copy_range(first + i, first, part.size(), own.up_.row(i));
    first += part.size();
  }
  return relations;
}

void Relation::append_to(std::vector<std::uint64_t>& key) const {
  key.insert(key.end(), slot_.begin(), slot_.end());
  for (std::size_t i = 0; i < wires(); ++i)
    key.insert(key.end(), up_.row(i).begin(), up_.row(i).end());
}

std::vector<std::pair<Wire, Wire>> Relation::covers() const {
  Relation sorted = *this;
  sorted.reorder(linear_order());
  std::vector<std::pair<Wire, Wire>> pairs;
  std::vector<std::uint64_t> covered(up_.words());
  for (std::size_t low = 0; low < wires(); ++low) {
    std::ranges::fill(covered, 0);
    for (std::size_t w = 0; w < covered.size(); ++w) {
      for_each_bit(sorted.up_.row(low)[w] & ~covered[w], w, [&](std::uint32_t high) {
        if (high == low || (covered[w] >> (high % 64) & 1) != 0) return;
        pairs.emplace_back(sorted.wire_[low], sorted.wire_[high]);
        for (std::size_t v = w; v < covered.size(); ++v) covered[v] |= sorted.up_.row(high)[v];
      });
    }
  }
  return pairs;
}

}  // namespace weft::order
