#include "engine/verify/sets/frontier.hpp"

#include <numeric>

namespace weft {

Frontier::Frontier(const Network& network)
    : network_(network), at_(network.inputs(), 1), waiting_(network.size()) {
  for (std::size_t index = 0; index < network.size(); ++index) {
    for (const Wire wire : network.comparator(index)) ++at_[wire];
    waiting_[index] = static_cast<std::uint32_t>(network.comparator(index).size());
  }
  std::partial_sum(at_.begin(), at_.end(), at_.begin());
  sequence_.assign(at_.back(), none);
  for (std::uint32_t& at : at_) --at;
  for (auto index = static_cast<std::uint32_t>(network.size()); index-- > 0;) {
    for (const Wire wire : network.comparator(index)) sequence_[--at_[wire]] = index;
  }
  for (Wire wire = 0; wire < network.inputs(); ++wire) {
    if (next_on(wire) != none) --waiting_[next_on(wire)];
  }
}

void Frontier::pass(std::uint32_t comparator) {
  waiting_[comparator] = none;
  for (const Wire wire : network_.comparator(comparator)) {
    ++at_[wire];
    if (next_on(wire) != none) --waiting_[next_on(wire)];
  }
}

std::vector<std::uint32_t> Frontier::remaining() const {
  std::vector<std::uint32_t> comparators;
  for (std::uint32_t index = 0; index < waiting_.size(); ++index) {
    if (waiting_[index] != none) comparators.push_back(index);
  }
  return comparators;
}

}  // namespace weft
