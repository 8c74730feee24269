// Batcher's recursion, ended early: a list that the catalogue has a sorter for gets that sorter.
// Short lists are split wherever is cheapest, since the catalogue is better at some sizes than at
// their neighbours. Every cost here is exact.
#include <fmt/format.h>

#include <memory>

#include "engine/construct/constructions.hpp"
#include "engine/construct/known/derive.hpp"
#include "engine/construct/known/small_sorter.hpp"
#include "engine/model/batcher.hpp"

namespace weft {
namespace {

class MergeTree {
 public:
  struct Node {
    Cost cost{};
    const Entry* entry = nullptr;
    /// Without an entry, the length of the first list.
    std::uint64_t first = 0;
  };

  MergeTree(const Catalogue& catalogue, Minimize goal) : catalogue_(catalogue), goal_(goal) {}

  Node sorter(std::uint64_t n) {
    if (n < 2) return {};
    if (const auto found = nodes_.find(n); found != nodes_.end()) return found->second;
    const Entry* entry = n > most_mask_wires ? nullptr : catalogue_.best(false, n, 2, goal_);
    return nodes_[n] = entry != nullptr ? Node{entry->cost, entry} : split(n);
  }

  Node split(std::uint64_t n) {
    const std::uint64_t slack = n <= 2 * most_mask_wires ? std::min<std::uint64_t>(n / 4, 16) : 0;
    Node best;
    for (std::uint64_t first = n / 2; first + slack >= n / 2; --first) {
      const Cost cost = parts(first, n - first) + merge(first, n - first);
      if (best.first == 0 || is_better(cost, best.cost, goal_)) best = {cost, nullptr, first};
    }
    return best;
  }

  Cost parts(std::uint64_t a, std::uint64_t b) { return beside(sorter(a).cost, sorter(b).cost); }
  Cost merge(std::uint64_t a, std::uint64_t b) { return odd_even_merge_cost(a, b, merges_); }

  // Returns the layer after its last.
  std::size_t draw(Draft& draft, const Node& node, std::size_t from, std::size_t n) {
    if (n < 2) return 0;
    if (node.entry != nullptr) {
      const auto [held, added] = read_.try_emplace(node.entry);
      if (added) held->second = node.entry->sequence();
      Levels levels;
      for (const Mask pair : held->second)
        draft.place(from + lowest_wire(pair), from + highest_wire(pair), levels.add(pair) - 1);
      return node.cost.depth;
    }
    const Run low{from, node.first}, high{from + node.first, n - node.first};
    const std::size_t after_low = draw(draft, sorter(low.size), low.first, low.size);
    return odd_even_merge(
        low, high,
        [&](std::size_t a, std::size_t b, std::size_t layer) { draft.place(a, b, layer); },
        std::max(after_low, draw(draft, sorter(high.size), high.first, high.size)));
  }

 private:
  const Catalogue& catalogue_;
  Minimize goal_;
  std::map<std::uint64_t, Node> nodes_;
  std::map<const Entry*, Sequence> read_;
  CostMemo merges_;
};

}  // namespace

Network small_sorter(std::size_t inputs) {
  MergeTree tree(Catalogue::built_in(), Minimize::size);
  Draft draft(inputs);
  tree.draw(draft, tree.sorter(inputs), 0, inputs);
  Network network = std::move(draft).network();
  network.notes.property = Property::sorts();
  return network;
}

Design merged_entries(const Catalogue& catalogue, std::uint64_t n, Minimize goal) {
  const auto tree = std::make_shared<MergeTree>(catalogue, goal);
  const MergeTree::Node root = tree->split(n);
  const std::uint64_t a = root.first, b = n - a;
  return {.steps = {{"sort two lists, from the catalogue's sorters up", tree->parts(a, b),
                     fmt::format("sorted lists of {} and {}", a, b)},
                    {"odd-even merge", tree->merge(a, b), "sorted"}},
          .draw = [=](Draft& draft, Wires&) { tree->draw(draft, root, 0, n); }};
}

}  // namespace weft
