#include "engine/words/values.hpp"

#include <algorithm>
#include <map>

namespace weft::words {
namespace {

using Values = std::vector<std::uint64_t>;
constexpr std::size_t most_values = 512;

class ValueFinder {
 public:
  explicit ValueFinder(Graph& graph) : graph_(graph) {}

  const Values& of(Index index, int depth = 0) {
    constexpr int deepest = 200;
    if (const auto known = known_.find(index); known != known_.end()) return known->second;
    const Node node = graph_[index];
    Values values = depth < deepest && (node.width > 1 || node.op == Op::constant)
                        ? from_operands(node, depth + 1)
                        : Values();
    std::ranges::sort(values);
    values.erase(std::unique(values.begin(), values.end()), values.end());
    if (values.size() > most_values) values.clear();
    if (values.empty() && node.width <= 8) {
      for (std::uint64_t value = 0; value <= ones(node.width); ++value) values.push_back(value);
    }
    return known_[index] = std::move(values);
  }

 private:
  Values from_operands(const Node& node, int depth) {
    if (node.op == Op::constant) return {node.value()};
    if (node.reads().empty()) return {};
    const Index first = node.operands[node.op == Op::select ? 1 : 0], last = node.reads().back();
    const Values &a = of(first, depth), &b = of(last, depth);
    Values values;
    if (node.op == Op::select && !a.empty() && !b.empty())
      std::ranges::set_union(a, b, std::back_inserter(values));
    if (node.op == Op::select ||
        a.size() * (node.reads().size() == 1 ? 1 : b.size()) > 16 * most_values)
      return values;
    // A mask bounds any value.
    for (std::uint64_t value = 0;
         node.op == Op::and_ && a.empty() && b.size() == 1 && b[0] < most_values && value <= b[0];
         ++value)
      values.push_back(value & b[0]);
    for (const std::uint64_t x : a) {
      for (const std::uint64_t y : std::span(b).first(node.reads().size() == 1 ? 1 : b.size()))
        values.push_back(graph_
                             .like(node, std::array{Word::of(x, graph_[first].width),
                                                    Word::of(y, graph_[last].width)})
                             .bits);
    }
    return values;
  }

  Graph& graph_;
  std::map<Index, Values> known_;
};

}  // namespace

std::vector<std::uint64_t> possible_values(Graph& graph, const Word& word) {
  return word.is_constant() ? Values{word.bits} : ValueFinder(graph).of(word.node);
}

}  // namespace weft::words
