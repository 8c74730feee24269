#include "engine/model/rewrite.hpp"

#include <algorithm>

#include "engine/model/batcher.hpp"
#include "engine/model/network_builder.hpp"

namespace weft {

Network filtered(const Network& network, const std::vector<bool>& keep, bool pack) {
  NetworkBuilder builder(network.inputs());
  for (std::size_t layer = 0; layer < network.depth(); ++layer) {
    for (std::size_t i = network.layer_start(layer); i < network.layer_start(layer + 1); ++i) {
      if (keep[i]) builder.add(network.comparator(i));
    }
    builder.end_layer();
  }
  Network result = pack ? std::move(builder).packed() : std::move(builder).layered();
  result.notes = network.notes;
  return result;
}

// Walks backwards with a role for each wire. A comparator among wires that nothing reads, or
// among wires that are read only as a set, changes nothing that matters.
std::vector<bool> needed_comparators(const Question& question) {
  enum Role : std::uint8_t { unread, in_set, read };
  const Network& network = *question.network();
  const std::size_t n = network.inputs();
  std::vector<Role> roles(n, unread);
  const Property::Kind kind = question.property().kind();
  std::fill_n(&roles[question.outputs().first], question.outputs().count,
              kind == Property::Kind::median || kind == Property::Kind::top ? in_set : read);
  std::vector<bool> needed(network.size());
  for (std::size_t index = network.size(); index-- > 0;) {
    const std::span<const Wire> wires = network.comparator(index);
    needed[index] = std::ranges::any_of(
        wires, [&](Wire wire) { return roles[wire] == read || roles[wire] != roles[wires[0]]; });
    for (const Wire wire : wires) roles[wire] = needed[index] ? read : roles[wire];
  }
  return needed;
}

Network expanded(const Network& network) {
  if (network.arity() <= 2) return network;
  NetworkBuilder builder(network.inputs());
  for (std::size_t index = 0; index < network.size(); ++index) {
    const std::span<const Wire> wires = network.comparator(index);
    odd_even_merge_sort({0, wires.size()}, [&](std::size_t low, std::size_t high, std::size_t) {
      builder.add(wires[low], wires[high]);
    });
  }
  Network result = std::move(builder).packed();
  result.notes = network.notes;
  return result;
}

}  // namespace weft
