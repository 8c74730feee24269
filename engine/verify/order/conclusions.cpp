#include "engine/verify/order/conclusions.hpp"

#include <algorithm>

#include "engine/model/evaluate.hpp"
#include "engine/support/integers.hpp"

namespace weft::order {
namespace {

// A selection is right if it is on the inputs of one or two weights, since it is monotone.
bool shows_selection(const Question& question, const Relation& end, const kernels::Poll& poll) {
  const auto [first, count] = question.outputs();
  const auto has_outputs = [&, first = first, count = count](std::size_t ones, char value) {
    return end.values_at_weight(ones, poll).substr(first, count) == Bits(count, value);
  };
  if (question.is_vote())
    return has_outputs(question.vote().most_for_zero, '0') && has_outputs(question.vote().least_for_one, '1');
  const std::size_t n = question.inputs();
  return has_outputs(n - first - count, '0') && has_outputs(n - first, '1');
}

}  // namespace

bool shows_property(const Question& question, const Relation& end, const kernels::Poll& poll) {
  const std::size_t n = question.inputs();
  const auto is_chain = [&](const std::vector<Wire>& wires) {
    return std::ranges::adjacent_find(
               wires, [&](Wire low, Wire high) { return !end.is_below(low, high); }) == wires.end();
  };
  if (!question.ordered_wires().empty()) return is_chain(question.ordered_wires());
  if (!question.critical_weights().empty()) return shows_selection(question, end, poll);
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
