#include "engine/words/evaluate.hpp"

namespace weft::words {

std::uint64_t Run::operator()(const Word& word) {
  if (word.is_constant()) return word.bits;
  const Graph& graph = *graph_;
  const auto given = [](const std::vector<std::uint64_t>& list, const Node& node) {
    return node.value() < list.size() ? list[node.value()] : 0;
  };
  const auto value_of = [&](const Node& node) -> std::uint64_t {
    const auto [a, b, c] = node.operands;
    switch (node.op) {
      case Op::constant:
        return node.value();
      case Op::input:
        return given(assignment_.inputs, node);
      case Op::unknown:
        return given(assignment_.unknowns, node);
      case Op::slice:
        return values_[a] >> node.offset;
      case Op::sign_extend:
        return static_cast<std::uint64_t>(as_signed(values_[a], graph[a].width));
      case Op::widen_float:
        return float_bits(as_float(values_[a], 32), 64);
      case Op::select:
        return values_[a] != 0 ? values_[b] : values_[c];
      default:
        return compute(node.op, graph[b].width, values_[a], values_[b]);
    }
  };
  if (values_.empty()) values_.reserve(graph.size());
  while (values_.size() <= word.node) {
    const Node& node = graph[static_cast<Index>(values_.size())];
    values_.push_back(value_of(node) & ones(node.width));
  }
  return values_[word.node];
}

}  // namespace weft::words
