#include "engine/verify/order/ranks.hpp"

#include <algorithm>
#include <deque>
#include <map>

#include "engine/support/integers.hpp"

namespace weft::order {
namespace {

// Element t of the result is the most that a[i] + b[t - i] can be.
std::vector<std::uint32_t> largest_sums(std::span<const std::uint32_t> a,
                                        std::span<const std::uint32_t> b) {
  std::vector<std::uint32_t> sums(a.size() + b.size() - 1);
  for (std::size_t j = 0; j < b.size(); ++j) {
    for (std::size_t i = 0; i < a.size(); ++i) sums[i + j] = std::max(sums[i + j], a[i] + b[j]);
  }
  return sums;
}

// The known zeros go first and the known ones last.
void sort_known(std::span<const Wire> wires, Bits& known) {
  std::size_t zeros = 0, ones = 0;
  for (const Wire wire : wires) {
    zeros += known[wire] == '0' ? 1 : 0;
    ones += known[wire] == '1' ? 1 : 0;
  }
  for (std::size_t i = 0; i < wires.size(); ++i)
    known[wires[i]] = i < zeros ? '0' : i + ones >= wires.size() ? '1' : '?';
}

}  // namespace

RankBounds::RankBounds(const Bits& known)
    : fixed_{static_cast<std::size_t>(std::ranges::count(known, '0')),
             static_cast<std::size_t>(std::ranges::count(known, '1'))} {
  for (Wire wire = 0; wire < known.size(); ++wire) {
    bounds_.push_back({known[wire], wire});
    groups_.push_back({1, wire});
  }
}

std::uint32_t RankBounds::top_of(std::uint32_t group) const {
  while (groups_[group].parent != group) group = groups_[group].parent;
  return group;
}

bool RankBounds::is_within(std::uint32_t inner, std::uint32_t outer) const {
  while (inner < outer && groups_[inner].parent != inner) inner = groups_[inner].parent;
  return inner == outer;
}

// All the groups that a layer connects become one, so that its sorters speak of the same.
void RankBounds::join_groups(const Layer& layer) {
  std::vector<std::uint32_t> towards = indices(groups_.size());
  const auto leader = [&](std::uint32_t group) {
    while (towards[group] != group) group = towards[group] = towards[towards[group]];
    return group;
  };
  for (const std::vector<Wire>& sorter : layer) {
    std::uint32_t first = no_index;
    for (const Wire wire : sorter) {
      if (bounds_[wire].value != '?') continue;
      const std::uint32_t own = leader(top_of(bounds_[wire].group));
      towards[own] = first = first == no_index ? own : first;
    }
  }
  for (std::uint32_t group = 0; group < towards.size(); ++group) {
    const std::uint32_t other = leader(group);
    if (other == group) continue;
    if (groups_[other].parent == other) {
      groups_[other].parent = static_cast<std::uint32_t>(groups_.size());
      groups_.push_back(groups_[other]);
    }
    groups_[group].parent = groups_[other].parent;
    groups_[groups_[group].parent].size += groups_[group].size;
  }
}

// If output j is 1, at most j inputs are 0, and they may come from the groups in any way. A group
// that gives a of them has no more zeros than the bound of its input number a, from the smallest.
void RankBounds::sort(std::span<const Wire> wires, const kernels::Poll& poll) {
  const auto is_as_first = [&](Wire wire) {
    return bounds_[wire].value == bounds_[wires[0]].value;
  };
  if (bounds_[wires[0]].value != '?' && std::ranges::all_of(wires, is_as_first)) return;
  std::vector<Bound> inputs;
  Bits known;
  for (const Wire wire : wires) {
    known += bounds_[wire].value;
    if (known.back() == '?') inputs.push_back(bounds_[wire]);
  }
  sort_known(indices(wires.size()), known);
  for (std::size_t i = 0; i < wires.size(); ++i) bounds_[wires[i]].value = known[i];
  if (inputs.empty()) return;

  // Each input counts in the largest of the inputs' groups that holds its own.
  std::ranges::sort(inputs, std::greater(), &Bound::group);
  std::map<std::uint32_t, std::vector<Bound>> by_group;
  std::uint32_t joined = inputs[0].group;
  for (const Bound& input : inputs) {
    std::uint32_t outer = input.group;
    while (!by_group.contains(outer) && groups_[outer].parent != outer)
      outer = groups_[outer].parent;
    by_group[by_group.contains(outer) ? outer : input.group].push_back(input);
    while (!is_within(input.group, joined)) joined = groups_[joined].parent;
  }

  const std::span<const Wire> outputs = wires.subspan(known.find('?'), inputs.size());
  for (const std::size_t value : {0, 1}) {
    std::vector<std::uint32_t> most{0}, own;
    std::uint32_t elsewhere = groups_[joined].size;
    for (const auto& [group, members] : by_group) {
      if (wires.size() > 256) poll();
      const std::uint32_t size = groups_[group].size;
      own.clear();
      for (const Bound& input : members)
        own.push_back(input.most[value] + size - groups_[input.group].size);
      std::ranges::sort(own);
      for (std::size_t i = 0; i < own.size(); ++i)
        own[i] = std::min(own[i], static_cast<std::uint32_t>(size - (own.size() - i)));
      own.push_back(size);
      most = largest_sums(most, own);
      elsewhere -= size;
    }
    for (std::size_t j = 0; j < outputs.size(); ++j) {
      Bound& output = bounds_[outputs[value == 0 ? j : outputs.size() - 1 - j]];
      output.group = joined;
      output.most[value] = most[j] + elsewhere;
    }
  }
}

void RankBounds::apply(const Layer& layer, const kernels::Poll& poll) {
  poll();
  join_groups(layer);
  for (const std::vector<Wire>& sorter : layer) sort(sorter, poll);
}

void RankBounds::add_to(AtWeight& known) const {
  const std::array left{bounds_.size() - known.ones - fixed_[0], known.ones - fixed_[1]};
  for (Wire wire = 0; wire < bounds_.size(); ++wire) {
    const Bound& bound = bounds_[wire];
    if (bound.value != '?') continue;
    const std::size_t outside = left[0] + left[1] - groups_[bound.group].size;
    for (const std::size_t value : {0, 1}) {
      if (bound.most[value] + outside < left[value])
        known.values[wire] = static_cast<char>('0' + value);
    }
  }
}

void add_values_by_ranks(std::span<AtWeight> known, const Relation& start,
                         std::span<const Layer> layers, const kernels::Poll& poll) {
  constexpr std::size_t most_starts = 8;
  Relation relation = start;
  RankBounds from_inputs(Bits(start.wires(), '?'));
  std::vector<std::deque<RankBounds>> later(known.size());
  std::vector<Bits> before(known.size());
  for (const Layer& layer : layers) {
    relation.apply(layer, poll);
    from_inputs.apply(layer, poll);
    for (std::size_t i = 0; i < known.size(); ++i) {
      for (const std::vector<Wire>& sorter : layer) sort_known(sorter, known[i].values);
      before[i] = known[i].values;
      from_inputs.add_to(known[i]);
      for (RankBounds& bounds : later[i]) {
        bounds.apply(layer, poll);
        bounds.add_to(known[i]);
      }
    }
    relation.add_values(known, poll);
    for (std::size_t i = 0; i < known.size(); ++i) {
      if (known[i].values != before[i]) later[i].emplace_back(known[i].values);
      if (later[i].size() > most_starts) later[i].pop_front();
    }
  }
}

}  // namespace weft::order
