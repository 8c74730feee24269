// Merges of two or of four lists, ended early: a list that the catalogue has a sorter for gets that
// sorter. Short lists are split wherever is cheapest, since the catalogue is better at some sizes
// than at their neighbours. Every cost here is exact.
#include <fmt/format.h>

#include <memory>
#include <numeric>

#include "engine/construct/constructions.hpp"
#include "engine/construct/known/derive.hpp"
#include "engine/construct/known/four_way.hpp"
#include "engine/construct/known/small_sorter.hpp"
#include "engine/model/batcher.hpp"

namespace weft {
namespace {

class MergeTree {
 public:
  struct Node {
    Cost cost{};
    const Entry* entry = nullptr;
    /// Without an entry, the lengths of the lists. The last two may be 0.
    FourWayMerge::Lengths lists{};
  };

  MergeTree(const Catalogue& catalogue, Minimize goal)
      : catalogue_(catalogue), goal_(goal), four_way_(goal) {}

  Node sorter(std::uint64_t n) {
    if (n < 2) return {};
    if (const auto found = nodes_.find(n); found != nodes_.end()) return found->second;
    const Entry* entry = n > most_mask_wires ? nullptr : catalogue_.best(false, n, 2, goal_);
    return nodes_[n] = entry != nullptr ? Node{entry->cost, entry} : split(n);
  }

  Node split(std::uint64_t n, bool only_in_two = false) {
    std::optional<Node> best;
    const auto offer = [&](const FourWayMerge::Lengths& lists) {
      const Cost cost = parts(lists) + merge(lists);
      if (!best || is_better(cost, best->cost, goal_)) best = {cost, nullptr, lists};
    };
    const std::uint64_t slack = n <= 2 * most_mask_wires ? std::min<std::uint64_t>(n / 4, 16) : 0;
    for (std::uint64_t first = n / 2; first + slack >= n / 2; --first) offer({first, n - first});
    // In whole units, but for the last list: those fill the merge's columns evenly.
    for (std::uint64_t unit = 1; !only_in_two && unit <= 16 && 8 * unit <= n; unit *= 2) {
      const std::uint64_t units = ceil_div(n, unit);
      FourWayMerge::Lengths lists{};
      for (std::size_t i = 0; i < 4; ++i) lists[i] = (units + i) / 4 * unit;
      lists[3] -= units * unit - n;
      offer(lists);
      if (n > 16 * most_mask_wires) break;
    }
    return best.value();
  }

  Cost parts(const FourWayMerge::Lengths& lists) {
    Cost all;
    for (const std::uint64_t length : lists) all = beside(all, sorter(length).cost);
    return all;
  }
  Cost merge(const FourWayMerge::Lengths& lists) {
    return lists[2] == 0 ? odd_even_merge_cost(lists[0], lists[1], merges_) : four_way_.cost(lists);
  }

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
    const auto place = [&](std::size_t a, std::size_t b, std::size_t layer) {
      draft.place(a, b, layer);
    };
    std::array<Wires, 4> lists;
    std::size_t layer = 0;
    for (std::size_t i = 0, first = from; i < 4; first += node.lists[i++]) {
      layer = std::max(layer, draw(draft, sorter(node.lists[i]), first, node.lists[i]));
      lists[i].resize(node.lists[i]);
      std::iota(lists[i].begin(), lists[i].end(), first);
    }
    if (lists[2].empty())
      return odd_even_merge({from, node.lists[0]}, {from + node.lists[0], node.lists[1]}, place,
                            layer);
    four_way_.draw(lists, layer, place);
    return layer + merge(node.lists).depth;
  }

 private:
  const Catalogue& catalogue_;
  Minimize goal_;
  std::map<std::uint64_t, Node> nodes_;
  std::map<const Entry*, Sequence> read_;
  CostMemo merges_;
  FourWayMerge four_way_;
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

Design merged_entries(const Catalogue& catalogue, std::uint64_t n, Minimize goal, bool is_pruned) {
  const auto tree = std::make_shared<MergeTree>(catalogue, goal);
  const MergeTree::Node root = tree->split(n, is_pruned);
  const auto [a, b, c, d] = root.lists;
  return {
      .steps = {{fmt::format("sort {} lists, from the catalogue's sorters up",
                             c == 0 ? "two" : "four"),
                 tree->parts(root.lists),
                 c == 0 ? fmt::format("sorted lists of {} and {}", a, b)
                        : fmt::format("sorted lists of {}, {}, {} and {}", a, b, c, d)},
                {c == 0 ? "odd-even merge" : "four-way merge", tree->merge(root.lists), "sorted"}},
      .draw = [=](Draft& draft, Wires&) { tree->draw(draft, root, 0, n); }};
}

}  // namespace weft
