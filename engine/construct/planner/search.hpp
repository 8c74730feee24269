// Dynamic programming over recipes: the best way to sort n wires tries each number of parts, each
// with its own best recipe, and each way to merge them.
#pragma once

#include <deque>
#include <unordered_map>

#include "engine/construct/planner/recipe.hpp"

namespace weft {

class Catalogue;

/// Recipes live as long as the Search that made them.
class Search {
 public:
  /// With a catalogue, its sorters are steps too.
  Search(std::uint64_t arity, Minimize goal, const Catalogue* catalogue = nullptr)
      : arity_(arity), goal_(goal), catalogue_(catalogue) {}

  const Recipe* sorter(std::uint64_t wires) { return options_for(wires).sorter; }
  const Recipe* merger(std::uint64_t ways, std::uint64_t length);
  /// Brings `count` (1 or 2) neighbouring ranks to their wires.
  const Recipe* selector(std::uint64_t wires, std::uint64_t count);
  Finish finish(std::uint64_t wires, std::uint64_t reach);

  bool better(Cost a, Cost b) const { return is_better(a, b, goal_); }
  const Recipe* keep(const Recipe& recipe) { return &kept_.emplace_back(recipe); }

 private:
  struct Options {
    const Recipe* sorter;
    /// Cheaper than `sorter`, but they leave a displacement: each a smaller one than the last.
    std::vector<const Recipe*> rough;
  };
  class RoughRecipes;

  const Options& options_for(std::uint64_t wires);
  std::optional<Recipe> known(std::uint64_t ways, std::uint64_t length) const;
  void add_rough(RoughRecipes& rough, std::uint64_t ways, std::uint64_t length);
  std::uint64_t rounded(std::uint64_t wires) const;
  std::vector<std::uint64_t> ways_to_try(std::uint64_t wires) const;
  std::uint64_t most_columns(std::uint64_t ways) const;
  std::uint64_t columns_for_one_layer(std::uint64_t ways, std::uint64_t length) const;

  std::uint64_t arity_;
  Minimize goal_;
  const Catalogue* catalogue_;
  std::deque<Recipe> kept_;
  std::unordered_map<std::uint64_t, Options> sorters_;
  std::unordered_map<std::uint64_t, const Recipe*> selectors_;
  std::unordered_map<std::uint64_t, std::unordered_map<std::uint64_t, const Recipe*>> mergers_;
};

}  // namespace weft
