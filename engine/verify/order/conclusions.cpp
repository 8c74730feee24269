#include "engine/verify/order/conclusions.hpp"

#include <algorithm>
#include <map>

#include "engine/model/evaluate.hpp"
#include "engine/support/integers.hpp"
#include "engine/verify/order/ranks.hpp"

namespace weft::order {
namespace {

std::vector<AtWeight> nothing_known(std::span<const AtWeight> goals) {
  std::vector<AtWeight> known(goals.begin(), goals.end());
  for (AtWeight& own : known) std::ranges::fill(own.values, '?');
  return known;
}

bool are_met(std::span<const AtWeight> goals, std::span<const AtWeight> known) {
  return std::ranges::equal(goals, known, [](const AtWeight& goal, const AtWeight& own) {
    return std::ranges::equal(goal.values, own.values, [](char wanted, char value) {
      return wanted == '?' || wanted == value;
    });
  });
}

bool shows_by_weights(std::span<const AtWeight> goals, const Relation& end,
                      const kernels::Poll& poll) {
  std::vector<AtWeight> known = nothing_known(goals);
  end.add_values(known, poll);
  return are_met(goals, known);
}

bool shows_by_ranks(std::span<const AtWeight> goals, const Passage& passage,
                    const kernels::Poll& poll) {
  std::vector<AtWeight> known = nothing_known(goals);
  add_values_by_ranks(known, passage.start, passage.layers, poll);
  return are_met(goals, known);
}

// A selection is right if it is on the inputs of two weights, since it is monotone.
std::vector<AtWeight> goals_of_selection(const Question& question) {
  if (question.critical_weights().empty() || !question.ordered_wires().empty()) return {};
  const auto [first, count] = question.outputs();
  const std::size_t n = question.inputs();
  const Question::Vote vote =
      question.is_vote() ? question.vote() : Question::Vote{first, n - first - count, n - first};
  const Bits unknown(n, '?');
  return {{vote.most_for_zero, Bits(unknown).replace(first, count, count, '0')},
          {vote.least_for_one, Bits(unknown).replace(first, count, count, '1')}};
}

// Wire r has rank r if it is 1 where just n - r inputs are, and 0 where one fewer is.
std::vector<AtWeight> goals_of_ranks(std::span<const Wire> wires, std::size_t n) {
  std::map<std::size_t, Bits> by_weight;
  for (const Wire wire : wires) {
    by_weight.try_emplace(n - wire, n, '?').first->second[wire] = '1';
    by_weight.try_emplace(n - wire - 1, n, '?').first->second[wire] = '0';
  }
  std::vector<AtWeight> goals;
  goals.reserve(by_weight.size());
  for (auto& [ones, values] : by_weight) goals.push_back({ones, std::move(values)});
  return goals;
}

}  // namespace

bool has_ranks(const std::vector<bool>& is_read, const Passage& passage,
               const kernels::Poll& poll) {
  const std::size_t n = is_read.size();
  const std::vector<std::uint32_t> below = passage.end.count_below();
  const std::vector<std::uint32_t> above = passage.end.count_above();
  std::vector<Wire> open;
  for (Wire wire = 0; wire < n; ++wire) {
    if (is_read[wire] && (below[wire] != wire || above[wire] != n - 1 - wire)) open.push_back(wire);
  }
  if (open.empty()) return true;
  // Bounds on ranks gain on the relation only where wide sorters join groups. Each wire then takes
  // time in proportion to the whole.
  const auto is_wide = [](const Layer& layer) {
    return std::ranges::any_of(layer, [](const auto& sorter) { return sorter.size() > 2; });
  };
  if (passage.layers.size() < 3 || n > 4096 || std::ranges::none_of(passage.layers, is_wide))
    return false;
  // The first try is with one wire, since it mostly fails.
  std::swap(open[0], open[open.size() / 2]);
  const std::size_t most_at_once = (1 << 14) / n;
  for (std::size_t done = 0, count = 1; done < open.size(); done += count, count = most_at_once) {
    const auto wires = std::span(open).subspan(done, std::min(count, open.size() - done));
    if (!shows_by_ranks(goals_of_ranks(wires, n), passage, poll)) return false;
  }
  return true;
}

bool shows_property(const Question& question, const Passage& passage, const kernels::Poll& poll) {
  const Relation& end = passage.end;
  const std::size_t n = question.inputs();
  const auto is_chain = [&](const std::vector<Wire>& wires) {
    return std::ranges::adjacent_find(
               wires, [&](Wire low, Wire high) { return !end.is_below(low, high); }) == wires.end();
  };
  if (!question.ordered_wires().empty()) return is_chain(question.ordered_wires());
  if (const std::vector<AtWeight> goals = goals_of_selection(question); !goals.empty()) {
    return shows_by_weights(goals, end, poll) ||
           (!passage.layers.empty() && shows_by_ranks(goals, passage, poll));
  }
  if (question.property() == Property::sorts())
    return has_ranks(std::vector(n, true), passage, poll);
  std::vector<Wire> wires = indices(n);
  if (question.property() == Property::sorts_descending()) std::ranges::reverse(wires);
  if (question.property().kind() != Property::Kind::s_sorted) return is_chain(wires);
  const std::size_t distance = std::max<std::size_t>(question.property().first(), 1);
  for (Wire high = 0; high < n; ++high) {
    poll();
    for (Wire low = 0; high >= distance && low <= high - distance; ++low) {
      if (!end.is_below(low, high)) return false;
    }
  }
  return true;
}

// Such a sorter does the same as some comparators of neighbours, for which Floyd proved it.
bool sorts_by_neighbours(const Question& question, const kernels::Poll& poll) {
  if (question.property() != Property::sorts() || !question.ordered_wires().empty()) return false;
  const Network& network = *question.network();
  std::vector<Wire> values = indices(network.inputs());
  std::ranges::reverse(values);
  for (std::size_t index = 0; index < network.size(); ++index) {
    const std::span<const Wire> wires = network.comparator(index);
    if (std::ranges::adjacent_find(wires, [](Wire a, Wire b) { return b != a + 1; }) != wires.end())
      return false;
    apply_comparator(wires, values);
    if (index % 0x10000 == 0 || wires.size() > 64) poll();
  }
  return std::ranges::is_sorted(values);
}

}  // namespace weft::order
