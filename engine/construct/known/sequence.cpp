#include "engine/construct/known/sequence.hpp"

#include <numeric>

#include "engine/model/network_builder.hpp"

namespace weft {

Wires wire_list(Mask mask) {
  Wires wires;
  for_each_wire(mask, [&](std::size_t wire) { wires.push_back(static_cast<Wire>(wire)); });
  return wires;
}

std::vector<Sequence> layers_of(const Sequence& sequence) {
  std::vector<Sequence> layers;
  Levels levels;
  for (const Mask comparator : sequence) {
    const std::size_t level = levels.add(comparator);
    if (level > layers.size()) layers.emplace_back();
    layers[level - 1].push_back(comparator);
  }
  for (Sequence& layer : layers) std::ranges::sort(layer, {}, lowest_wire);
  return layers;
}

Cost packed_cost(const Sequence& sequence) {
  Levels levels;
  for (const Mask comparator : sequence) levels.add(comparator);
  return {std::ranges::max(levels.of_wire), sequence.size()};
}

Sequence joined(Sequence first, const Sequence& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Network network_of(std::size_t inputs, const Sequence& sequence) {
  NetworkBuilder builder(inputs);
  for (const Mask comparator : sequence) builder.add(wire_list(comparator));
  return std::move(builder).packed();
}

// Follows the sorted input. Where its value v is, there the standard network has its wire v.
Sequence sequence_of(const Network& network) {
  std::array<std::size_t, most_mask_wires> values{};
  std::iota(values.begin(), values.end(), 0);
  Sequence sequence;
  for (std::size_t index = 0; index < network.size(); ++index) {
    Mask mask = 0;
    for (const Wire wire : network.comparator(index)) mask |= wire_bit(values[wire]);
    sequence.push_back(mask);
    const Wire* next = network.comparator(index).data();
    for_each_wire(mask, [&](std::size_t value) { values[*next++] = value; });
  }
  return sequence;
}

// Likewise, with the constant in the place of one value.
Sequence without_wire(const Sequence& sequence, std::size_t inputs, std::size_t wire, bool above) {
  std::array<Mask, most_mask_wires> values{};
  for (std::size_t i = 0; i < inputs; ++i) values[i] = i == wire ? 0 : wire_bit(i - (i > wire));
  Sequence result;
  result.reserve(sequence.size());
  for (Mask outputs : sequence) {
    Mask mask = 0;
    for_each_wire(outputs, [&](std::size_t i) { mask |= values[i]; });
    if (compares(mask)) result.push_back(mask);
    if ((outputs & wire_bit(wire)) != 0) {
      wire = above ? highest_wire(outputs) : lowest_wire(outputs);
      values[wire] = 0;
      outputs ^= wire_bit(wire);
    }
    for_each_wire(outputs, [&](std::size_t i) {
      values[i] = mask & -mask;
      mask &= mask - 1;
    });
  }
  return result;
}

void draw_sequence(Draft& draft, const Sequence& sequence, std::size_t inputs, Wires& wires) {
  const std::size_t length = wires.size();
  wires.resize(inputs, padding);
  Wires sorter;
  for (const Sequence& layer : layers_of(sequence)) {
    draft.side_by_side(layer.size(), [&](std::size_t index) {
      sorter.clear();
      for_each_wire(layer[index], [&](std::size_t place) { sorter.push_back(wires[place]); });
      draft.sort(sorter);
      const Wire* next = sorter.data();
      for_each_wire(layer[index], [&](std::size_t place) { wires[place] = *next++; });
    });
  }
  wires.resize(length);
}

}  // namespace weft
