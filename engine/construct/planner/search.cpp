#include "engine/construct/planner/search.hpp"

#include <algorithm>
#include <bit>
#include <optional>

#include "engine/construct/known/entries.hpp"

namespace weft {
namespace {

// Holds the best of the recipes that it is offered.
class Best {
 public:
  explicit Best(const Search& search) : search_(search) {}
  void offer(const Recipe& recipe) {
    if (!best_ || search_.better(recipe.cost, best_->cost)) best_ = recipe;
  }
  const Recipe& get() const { return best_.value(); }

 private:
  const Search& search_;
  std::optional<Recipe> best_;
};

}  // namespace

// For each depth, the recipe that leaves the least displacement.
class Search::RoughRecipes {
 public:
  explicit RoughRecipes(std::uint64_t most_displacement) : most_(most_displacement) {}

  bool wants(std::uint64_t displacement) const { return displacement <= most_; }

  void offer(const Recipe& recipe) {
    if (!wants(recipe.displacement)) return;
    Recipe& held = by_depth_.try_emplace(recipe.cost.depth, recipe).first->second;
    if (std::pair(recipe.displacement, recipe.cost.size) <
        std::pair(held.displacement, held.cost.size))
      held = recipe;
  }

  std::vector<Recipe> unbeaten() const {
    std::vector<Recipe> recipes;
    for (const auto& [depth, recipe] : by_depth_) {
      if (recipes.empty() || recipe.displacement < recipes.back().displacement)
        recipes.push_back(recipe);
    }
    return recipes;
  }

 private:
  std::uint64_t most_;
  std::map<std::uint64_t, Recipe> by_depth_;
};

// The catalogue's sorter as one step, on lists of that many wires in all.
std::optional<Recipe> Search::known(std::uint64_t ways, std::uint64_t length) const {
  if (catalogue_ == nullptr || ways * length > most_mask_wires) return std::nullopt;
  const Entry* entry = catalogue_->best(false, ways * length, arity_, goal_);
  if (entry == nullptr) return std::nullopt;
  return Recipe{.cost = entry->cost,
                .ways = ways,
                .length = length,
                .merge = Recipe::Merge::entry,
                .entry = entry,
                .merge_cost = entry->cost};
}

// Large subproblems are rounded up to 6 significant bits, in units of the arity, so that there are
// only some thousands of them however large n is.
std::uint64_t Search::rounded(std::uint64_t wires) const {
  if (wires <= std::max<std::uint64_t>(arity_, 1024)) return wires;
  const std::uint64_t units = ceil_div(32 * wires, arity_);
  const std::uint64_t step = std::bit_floor(units) / 32;
  return round_up(units, step) * arity_ / 32;
}

// The most columns whose displacement two layers can finish.
std::uint64_t Search::most_columns(std::uint64_t ways) const {
  std::uint64_t columns = arity_ / (ways - 1) + 1;
  while (2 * column_slack(ways, columns) > arity_) --columns;
  return columns;
}

std::uint64_t Search::columns_for_one_layer(std::uint64_t ways, std::uint64_t length) const {
  return ceil_div(length, arity_ / ways);
}

// Every small number, then powers of two and the numbers half way, and those that just fit.
std::vector<std::uint64_t> Search::ways_to_try(std::uint64_t wires) const {
  const std::uint64_t fewest_lists = ceil_div(wires, arity_);
  std::vector<std::uint64_t> ways{fewest_lists, floor_sqrt(arity_), floor_sqrt(arity_) + 1,
                                  ceil_root(fewest_lists, 2), ceil_root(wires, 2)};
  for (std::uint64_t p = 2; p <= std::min(arity_, 2 * fewest_lists);
       p += p < 12 ? 1 : std::bit_floor(p) / 2)
    ways.push_back(p);
  for (std::uint64_t columns = 2; columns <= 6; ++columns) ways.push_back(arity_ / (columns - 1));
  std::erase_if(ways,
                [&](std::uint64_t p) { return p < 2 || p > std::min(arity_, 2 * fewest_lists); });
  std::ranges::sort(ways);
  ways.erase(std::unique(ways.begin(), ways.end()), ways.end());
  return ways;
}

// Null if that many lists cannot be merged by these steps.
const Recipe* Search::merger(std::uint64_t ways, std::uint64_t length) {
  if (const auto found = mergers_[ways].find(length); found != mergers_[ways].end())
    return found->second;
  if (ways * length <= arity_) return mergers_[ways][length] = keep(one_sorter(ways, length));

  Best best(*this);
  bool possible = false;
  const auto offer = [&](const Recipe& recipe) {
    possible = true;
    best.offer(recipe);
  };
  if (ways == 2)
    offer(odd_even(length, arity_,
                   length <= arity_ ? nullptr : merger(2, rounded(ceil_div(length, 2)))));
  // The sloping merge is as deep as half its side, so it can win only on small tables.
  const std::uint64_t side = std::max(ways, length);
  if (side <= 13 && least_prime(side) <= arity_) offer(by_slopes(ways, length));
  const std::uint64_t most = std::min(most_columns(ways), length);
  for (const std::uint64_t columns : {std::min(most, columns_for_one_layer(ways, length)), most}) {
    if (columns < 2) continue;
    if (const Recipe* inner = merger(ways, rounded(ceil_div(length, columns)))) {
      const Recipe merged = through_columns(ways, length, columns, inner);
      offer(finished(merged, two_layer_finish(ways * length, merged.displacement, arity_)));
    }
  }
  if (const auto whole = known(ways, length)) offer(*whole);
  return mergers_[ways][length] = possible ? keep(best.get()) : nullptr;
}

Finish Search::finish(std::uint64_t wires, std::uint64_t reach) {
  if (2 * reach <= arity_) return two_layer_finish(wires, reach, arity_);
  const std::uint64_t block = rounded(2 * reach);
  const std::uint64_t count = std::max<std::uint64_t>(2, ceil_div(wires, block));
  const Recipe* blocks = sorter(block);
  const Recipe* seams = merger(2, block / 2);
  return {reach, block, blocks, seams, blocks->cost * count + seams->cost * (count - 1)};
}

void Search::add_rough(RoughRecipes& rough, std::uint64_t ways, std::uint64_t length) {
  const Options& parts = options_for(length);
  const std::uint64_t widest = columns_for_one_layer(ways, length);
  if (widest < 2) return;
  if (rough.wants(column_slack(ways, widest))) {
    const Recipe one_layer = through_columns(ways, length, widest, nullptr);
    rough.offer(after(parts.sorter, one_layer));
    for (const Recipe* part : parts.rough) rough.offer(after(part, one_layer));
  }
  // Fewer, longer columns: each level that they take to merge divides the displacement.
  const std::uint64_t most = most_columns(ways);
  for (std::uint64_t columns = widest; most >= 2 && columns > most;) {
    columns = std::max(ceil_div(columns, most), std::uint64_t{2});
    if (!rough.wants(column_slack(ways, columns)) || column_slack(ways, columns) / arity_ > arity_)
      continue;
    rough.offer(after(
        parts.sorter,
        through_columns(ways, length, columns, merger(ways, rounded(ceil_div(length, columns))))));
  }
}

const Search::Options& Search::options_for(std::uint64_t wires) {
  if (const auto found = sorters_.find(wires); found != sorters_.end()) return found->second;
  if (wires <= arity_) return sorters_[wires] = {keep(one_sorter(1, wires)), {}};

  Best best(*this);
  // What a displacement leaves to do must be a much smaller problem, or the recursion would not
  // end.
  RoughRecipes rough(std::max(wires / 5, arity_ / 2));
  for (const std::uint64_t ways : ways_to_try(wires)) {
    const std::uint64_t length = rounded(ceil_div(wires, ways));
    if (const Recipe* merging = merger(ways, length)) best.offer(after(sorter(length), *merging));
    add_rough(rough, ways, length);
  }
  const std::vector<Recipe> unbeaten = rough.unbeaten();
  for (const Recipe& recipe : unbeaten)
    best.offer(finished(recipe, finish(wires, recipe.displacement)));
  if (const auto whole = known(1, wires)) best.offer(*whole);

  Options options{keep(best.get()), {}};
  for (const Recipe& recipe : unbeaten) {
    if (recipe.cost.depth < options.sorter->cost.depth) options.rough.push_back(keep(recipe));
  }
  return sorters_[wires] = std::move(options);
}

const Recipe* Search::selector(std::uint64_t wires, std::uint64_t count) {
  const std::uint64_t key = 2 * wires + count - 1;
  if (const auto found = selectors_.find(key); found != selectors_.end()) return found->second;
  const Options& options = options_for(wires);
  Best best(*this);
  best.offer(*options.sorter);
  for (const Recipe* rough : options.rough) {
    const std::uint64_t window = rounded(2 * rough->displacement + count);
    if (window >= wires) continue;
    Recipe recipe = *rough;
    recipe.window = selector(window, count);
    recipe.cost = recipe.cost + recipe.window->cost;
    best.offer(recipe);
  }
  return selectors_[key] = keep(best.get());
}

}  // namespace weft
