#include "engine/construct/planner/recipe.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace weft {
namespace {

Cost cost_of(const Recipe* recipe) { return recipe != nullptr ? recipe->cost : layer_of(1); }

Recipe merging(Recipe recipe) {
  recipe.cost = recipe.merge_cost;
  return recipe;
}

std::string merge_text(const Recipe& recipe) {
  const std::string lists = fmt::format("merge {} lists of {}", recipe.ways, recipe.length);
  switch (recipe.merge) {
    case Recipe::Merge::columns:
      return fmt::format("{} through {} columns", lists, recipe.columns);
    case Recipe::Merge::odd_even:
      return lists + " by even and odd wires";
    case Recipe::Merge::sloping:
      return fmt::format("{} along slopes modulo {}", lists, recipe.columns);
    case Recipe::Merge::entry:
      return fmt::format("sort {} wires by the catalogue", recipe.ways * recipe.length);
    default:
      return fmt::format("sort {} wires at once", recipe.ways * recipe.length);
  }
}

void add_steps(const Recipe& recipe, std::uint64_t copies, std::vector<Step>& steps) {
  if (recipe.parts != nullptr)
    add_steps(*recipe.parts, saturating_multiply(copies, recipe.ways), steps);
  const std::string sorted = copies == 1 ? "sorted" : "sorted lists";
  steps.push_back(
      {merge_text(recipe), recipe.merge_cost * copies,
       recipe.displacement == 0 ? sorted : fmt::format("displacement {}", recipe.displacement)});
  if (recipe.finish.reach != 0)
    steps.push_back({step_of(recipe.finish).what, recipe.finish.cost * copies, sorted});
  if (recipe.window != nullptr) {
    const std::size_t first = steps.size();
    add_steps(*recipe.window, 1, steps);
    steps[first].what = "in the window around the rank: " + steps[first].what;
    steps.back().bound = "selected";
  }
}

}  // namespace

Recipe one_sorter(std::uint64_t ways, std::uint64_t length) {
  return merging(
      {.ways = ways, .length = length, .merge_cost = layer_of(ways * length > 1 ? 1 : 0)});
}

std::uint64_t column_slack(std::uint64_t ways, std::uint64_t columns) {
  return ((ways - 1) * (columns - 1) + std::gcd(ways, columns)) / 2;
}

Recipe through_columns(std::uint64_t ways, std::uint64_t length, std::uint64_t columns,
                       const Recipe* inner) {
  return merging({.ways = ways,
                  .length = length,
                  .merge = Recipe::Merge::columns,
                  .columns = columns,
                  .inner = inner,
                  .merge_cost = cost_of(inner) * columns,
                  .displacement = column_slack(ways, columns)});
}

Recipe odd_even(std::uint64_t length, std::uint64_t arity, const Recipe* inner) {
  return merging(
      {.ways = 2,
       .length = length,
       .merge = Recipe::Merge::odd_even,
       .columns = arity,
       .inner = inner,
       .merge_cost = cost_of(inner) * 2 + layer_of(ceil_div(length - 1 + length % 2, arity / 2))});
}

Recipe by_slopes(std::uint64_t ways, std::uint64_t length) {
  const std::uint64_t prime = least_prime(std::max(ways, length));
  const std::uint64_t slopes = ceil_div(prime, 2);
  // Slope s has prime + s * (prime - 1) lines, of which 2 * s are single corners.
  const std::uint64_t lines =
      slopes * prime + (std::max<std::uint64_t>(prime, 3) - 3) * (slopes * (slopes - 1) / 2);
  return merging({.ways = ways,
                  .length = length,
                  .merge = Recipe::Merge::sloping,
                  .columns = prime,
                  .merge_cost = Cost{slopes, lines} + layer_of(prime - 1)});
}

Recipe after(const Recipe* parts, Recipe merger) {
  merger.parts = parts;
  merger.cost = parts->cost * merger.ways + merger.cost;
  merger.displacement += merger.ways * parts->final_displacement();
  return merger;
}

Finish two_layer_finish(std::uint64_t wires, std::uint64_t reach, std::uint64_t arity) {
  const std::uint64_t count = std::max<std::uint64_t>(2, ceil_div(wires, arity));
  return {.reach = reach, .block = arity, .cost = layer_of(count) + layer_of(count - 1)};
}

Recipe finished(Recipe recipe, const Finish& finish) {
  recipe.finish = finish;
  recipe.cost = recipe.cost + finish.cost;
  return recipe;
}

std::vector<Step> steps_of(const Recipe& recipe) {
  std::vector<Step> steps;
  add_steps(recipe, 1, steps);
  return steps;
}

Design design_of(const Recipe* recipe, std::uint64_t arity, Ranks ranks) {
  return {.arity = arity, .steps = steps_of(*recipe), .draw = [=](Draft& draft, Wires& wires) {
            wires = draw_sorter(draft, recipe, std::move(wires), ranks);
          }};
}

Step step_of(const Finish& finish) {
  return {fmt::format("sort blocks of {}, then {} wires around each seam", finish.block,
                      2 * finish.reach),
          finish.cost, "sorted"};
}

}  // namespace weft
