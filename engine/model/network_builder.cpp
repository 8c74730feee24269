#include "engine/model/network_builder.hpp"

#include <algorithm>
#include <numeric>

#include "engine/model/limits.hpp"
#include "engine/support/fail.hpp"

namespace weft {

NetworkBuilder::NetworkBuilder(std::size_t inputs) {
  check_inputs(inputs);
  network_.inputs_ = inputs;
  last_user_.resize(inputs);
}

bool NetworkBuilder::in_layer(Wire wire) const {
  return wire < last_user_.size() && last_user_[wire] > network_.layer_starts_.back();
}

bool NetworkBuilder::overlaps_layer(std::span<const Wire> comparator) const {
  return std::ranges::any_of(comparator, [&](Wire wire) { return in_layer(wire); });
}

void NetworkBuilder::add(std::span<const Wire> comparator) {
  if (comparator.size() < 2) fail("a comparator needs at least 2 wires, not {}", comparator.size());
  if (network_.wires_.size() + comparator.size() > max_pins) {
    fail("the comparators have more than {} wires in all, which is the limit", max_pins);
  }
  const auto user = static_cast<std::uint32_t>(network_.size() + 1);
  for (const Wire wire : comparator) {
    if (wire >= network_.inputs_) {
      fail("wire {} does not exist: the network has {} inputs", wire, network_.inputs_);
    }
    if (last_user_[wire] == user) fail("wire {} is repeated in one comparator", wire);
    disjoint_ = disjoint_ && !in_layer(wire);
    last_user_[wire] = user;
  }
  network_.wires_.insert(network_.wires_.end(), comparator.begin(), comparator.end());
  network_.comparator_starts_.push_back(static_cast<std::uint32_t>(network_.wires_.size()));
  network_.arity_ = std::max(network_.arity_, comparator.size());
}

void NetworkBuilder::add_to_layer(std::span<const Wire> comparator) {
  for (const Wire wire : comparator) {
    if (in_layer(wire)) fail("comparators overlap: wire {} is used twice in one layer", wire);
  }
  add(comparator);
}

void NetworkBuilder::end_layer() {
  if (network_.size() > network_.layer_starts_.back()) {
    network_.layer_starts_.push_back(static_cast<std::uint32_t>(network_.size()));
  }
}

Network NetworkBuilder::layered() && {
  if (!disjoint_) return std::move(*this).packed();
  end_layer();
  return std::move(network_);
}

Network NetworkBuilder::packed() && {
  const Network loose = std::move(network_);
  Network packed;
  packed.inputs_ = loose.inputs_;
  packed.arity_ = loose.arity_;

  std::vector<std::uint32_t> reached(loose.inputs());
  std::vector<std::uint32_t> layer_of(loose.size());
  std::vector<std::uint32_t>& starts = packed.layer_starts_;
  for (std::size_t index = 0; index < loose.size(); ++index) {
    std::uint32_t& layer = layer_of[index];
    for (const Wire wire : loose.comparator(index)) layer = std::max(layer, reached[wire]);
    for (const Wire wire : loose.comparator(index)) reached[wire] = layer + 1;
    if (layer + 1 == starts.size()) starts.push_back(0);
    ++starts[layer + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());

  std::vector<std::uint32_t> order(loose.size());
  std::vector<std::uint32_t> next = starts;
  for (std::uint32_t index = 0; index < loose.size(); ++index) {
    order[next[layer_of[index]]++] = index;
  }
  layer_of = {};
  const auto first_wire = [&](std::uint32_t index) { return loose.comparator(index).front(); };
  for (std::size_t layer = 0; layer < packed.depth(); ++layer) {
    const auto members = std::span(order).subspan(starts[layer], starts[layer + 1] - starts[layer]);
    if (!std::ranges::is_sorted(members, {}, first_wire))
      std::ranges::sort(members, {}, first_wire);
  }

  packed.wires_.reserve(loose.wires_.size());
  packed.comparator_starts_.reserve(loose.size() + 1);
  for (const std::uint32_t index : order) {
    for (const Wire wire : loose.comparator(index)) packed.wires_.push_back(wire);
    packed.comparator_starts_.push_back(static_cast<std::uint32_t>(packed.wires_.size()));
  }
  return packed;
}

Network::Network(std::size_t inputs, const std::vector<Layer>& layers) {
  NetworkBuilder builder(inputs);
  for (const Layer& layer : layers) {
    for (const std::vector<Wire>& comparator : layer) builder.add_to_layer(comparator);
    builder.end_layer();
  }
  *this = std::move(builder).layered();
}

Network Network::from_comparators(std::size_t inputs,
                                  const std::vector<std::vector<Wire>>& comparators) {
  NetworkBuilder builder(inputs);
  for (const std::vector<Wire>& comparator : comparators) builder.add(comparator);
  return std::move(builder).packed();
}

}  // namespace weft
