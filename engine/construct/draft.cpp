#include "engine/construct/draft.hpp"

#include <array>

#include "engine/model/network_builder.hpp"

namespace weft {

void Draft::sort(std::span<Wire> wires) {
  // The lists are mostly a few ascending runs, on which merging is the fastest sort.
  if (!std::ranges::is_sorted(wires)) std::stable_sort(wires.begin(), wires.end());
  place({wires.begin(), std::ranges::lower_bound(wires, padding)}, next_layer_++);
}

void Draft::sort_each(const std::vector<std::span<Wire>>& blocks) {
  side_by_side(blocks.size(), [&](std::size_t i) { sort(blocks[i]); });
}

void Draft::sort_columns(std::span<Wire> wires, std::size_t columns) {
  Wires column;
  side_by_side(std::min(columns, wires.size()), [&](std::size_t first) {
    column.clear();
    for (std::size_t at = first; at < wires.size(); at += columns) column.push_back(wires[at]);
    sort(column);
    for (std::size_t row = 0; row < column.size(); ++row)
      wires[first + row * columns] = column[row];
  });
}

void Draft::place(std::span<const Wire> wires, std::size_t layer) {
  if (wires.size() < 2) return;
  if (layer >= layers_.size()) layers_.resize(layer + 1);
  layers_[layer].insert(layers_[layer].end(), wires.begin(), wires.end());
  layers_[layer].back() |= last_of_comparator;
}

void Draft::place(std::size_t low, std::size_t high, std::size_t layer) {
  place(std::array{static_cast<Wire>(low), static_cast<Wire>(high)}, layer);
}

Network Draft::network() && {
  NetworkBuilder builder(inputs_);
  std::size_t pins = 0;
  for (const Wires& layer : layers_) pins += layer.size();
  builder.reserve(pins);
  for (Wires& layer : layers_) {
    for (auto first = layer.begin(), at = first; at != layer.end(); ++at) {
      if ((*at & last_of_comparator) == 0) continue;
      *at &= ~last_of_comparator;
      builder.add_to_layer({first, at + 1});
      first = at + 1;
    }
    builder.end_layer();
    layer = Wires();
  }
  return std::move(builder).layered();
}

std::vector<std::span<Wire>> blocks(std::span<Wire> wires, std::size_t size, std::size_t offset) {
  std::vector<std::span<Wire>> result;
  for (std::size_t length = offset == 0 ? size : offset; !wires.empty(); length = size) {
    result.push_back(wires.first(std::min(length, wires.size())));
    wires = wires.subspan(result.back().size());
  }
  return result;
}

Lists split_evenly(const Wires& wires, std::size_t parts) {
  Lists lists;
  const auto start = [&](std::size_t part) {
    return wires.data() + (wires.size() * part + parts - 1) / parts;
  };
  for (std::size_t part = 0; part < parts; ++part) lists.emplace_back(start(part), start(part + 1));
  return lists;
}

Wires concatenated(const Lists& lists) {
  Wires all;
  for (const Wires& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

}  // namespace weft
