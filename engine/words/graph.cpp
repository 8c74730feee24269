#include "engine/words/graph.hpp"

#include <algorithm>

#include "engine/support/random.hpp"

namespace weft::words {

Graph::Graph() : slots_(64, no_node) {
  index_of(no);
  index_of(yes);
}

Index& Graph::slot_for(const Node& node) {
  const std::uint64_t head =
      static_cast<std::uint64_t>(node.op) << 16 | node.width << 8 | node.offset;
  for (std::uint64_t hash =
           mix(node.value() * 0x9E3779B97F4A7C15 + (head << 32 | node.operands[2]));
       ; ++hash) {
    Index& slot = slots_[hash & (slots_.size() - 1)];
    if (slot == no_node || nodes_[slot] == node) return slot;
  }
}

Word Graph::add_node(const Node& node) {
  if (2 * nodes_.size() >= slots_.size()) {
    slots_.assign(2 * slots_.size(), no_node);
    for (Index index = 0; index < nodes_.size(); ++index) slot_for(nodes_[index]) = index;
  }
  Index& slot = slot_for(node);
  if (slot == no_node) {
    slot = static_cast<Index>(nodes_.size());
    nodes_.push_back(node);
    places_.push_back(place_);
  }
  return {0, slot, node.width};
}

Word Graph::word(Index index) const {
  const Node& node = nodes_[index];
  return node.op == Op::constant ? Word::of(node.value(), node.width) : Word{0, index, node.width};
}

Index Graph::index_of(const Word& word) {
  if (!word.is_constant()) return word.node;
  return add_node({Op::constant,
                   word.width,
                   0,
                   {static_cast<Index>(word.bits), static_cast<Index>(word.bits >> 32)}})
      .node;
}

Word Graph::input(unsigned width) {
  return add_node({Op::input, static_cast<std::uint8_t>(width), 0, {inputs_++}});
}

Word Graph::unknown(unsigned width) {
  return add_node({Op::unknown, static_cast<std::uint8_t>(width), 0, {unknowns_++}});
}

Word Graph::like(const Node& node, std::span<const Word> operands) {
  switch (node.op) {
    case Op::slice:
      return slice(operands[0], node.offset, node.width);
    case Op::sign_extend:
      return extend(operands[0], node.width, true);
    case Op::widen_float:
      return widen_float(operands[0]);
    case Op::select:
      return select(operands[0], operands[1], operands[2]);
    default:
      return apply(node.op, operands[0], operands[1]);
  }
}

std::vector<Index> Graph::cone(std::span<const Word> roots) const {
  std::vector<bool> is_seen(nodes_.size());
  std::vector<Index> cone;
  const auto reach = [&](Index index) {
    if (index == no_node || is_seen[index]) return;
    is_seen[index] = true;
    cone.push_back(index);
  };
  for (const Word& root : roots) reach(root.node);
  for (std::size_t i = 0; i < cone.size(); ++i)
    std::ranges::for_each(nodes_[cone[i]].reads(), reach);
  std::ranges::sort(cone);
  return cone;
}

}  // namespace weft::words
