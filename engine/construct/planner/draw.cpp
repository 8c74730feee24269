// Draws recipes. Lists may be shorter than the recipe allows for: the missing wires act as
// padding at their ends, and leaving padding out never adds displacement.
#include "engine/construct/planner/recipe.hpp"

#include <algorithm>
#include <numeric>

#include "engine/construct/known/entries.hpp"

namespace weft {
namespace {

Wires every(const Wires& list, std::size_t first, std::size_t step) {
  Wires taken;
  taken.reserve(list.size() / step + 1);
  for (std::size_t at = first; at < list.size(); at += step) taken.push_back(list[at]);
  return taken;
}

// The i-th smallest of column j has a rank near i * columns + ways * j, so that is the order in
// which the wires are read. Row by row, the displacement would be twice as large.
Wires merge_through_columns(Draft& draft, const Recipe& recipe, const Lists& lists) {
  const std::size_t columns = recipe.columns;
  Lists merged(columns);
  draft.side_by_side(columns, [&](std::size_t j) {
    Lists column;
    for (const Wires& list : lists) column.push_back(every(list, j, columns));
    merged[j] = draw_merger(draft, recipe.inner, column);
  });
  const auto for_each_key = [&](auto visit) {
    for (std::size_t j = 0; j < columns; ++j) {
      for (std::size_t i = 0; i < merged[j].size(); ++i)
        visit(i * columns + recipe.ways * j, merged[j][i]);
    }
  };
  std::vector<std::uint32_t> starts((merged[0].size() + recipe.ways) * columns + 1);
  for_each_key([&](std::size_t key, Wire) { ++starts[key + 1]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  Wires wires(starts.back());
  for_each_key([&](std::size_t key, Wire wire) { wires[starts[key]++] = wire; });
  return wires;
}

// The even places hold 0 to 2 zeros more than the odd ones after an even first list, and -1 to 1
// more after an odd one. Either way one pair of neighbours is left, and its parity is known.
Wires merge_even_and_odd(Draft& draft, const Recipe& recipe, const Lists& lists) {
  const std::size_t shift = lists[0].size() % 2;
  Wires wires(lists[0].size() + lists[1].size());
  draft.side_by_side(2, [&](std::size_t parity) {
    const Wires merged = draw_merger(
        draft, recipe.inner, {every(lists[0], parity, 2), every(lists[1], parity ^ shift, 2)});
    for (std::size_t i = 0; i < merged.size(); ++i) wires[2 * i + parity] = merged[i];
  });
  draft.sort_each(blocks(wires, recipe.columns / 2 * 2, 1 - shift));
  return wires;
}

Wires merge_along_slopes(Draft& draft, std::size_t side, const Lists& lists) {
  Wires table(side * side, padding);
  for (std::size_t j = 0; j < lists.size(); ++j) std::ranges::copy(lists[j], &table[j * side]);
  for (std::size_t slope = 0; slope < ceil_div(side, 2); ++slope) {
    // A line holds place `sum - j * slope` of each list j that has such a place.
    draft.side_by_side(side + slope * (side - 1), [&](std::size_t sum) {
      std::vector<std::size_t> places;
      for (std::size_t j = sum < side ? 0 : ceil_div(sum - side + 1, slope);
           j < side && j * slope <= sum; ++j) {
        places.push_back(j * side + sum - j * slope);
      }
      Wires line;
      for (const std::size_t place : places) line.push_back(table[place]);
      draft.sort(line);
      for (std::size_t i = 0; i < line.size(); ++i) table[places[i]] = line[i];
    });
  }
  draft.side_by_side(side - 1, [&](std::size_t seam) {
    draft.sort(std::span(table).subspan((seam + 1) * side - side / 2, side / 2 * 2));
  });
  std::erase(table, padding);
  return table;
}

Wires draw_merge(Draft& draft, const Recipe* recipe, const Lists& lists) {
  switch (recipe != nullptr ? recipe->merge : Recipe::Merge::one_sorter) {
    case Recipe::Merge::columns:
      return merge_through_columns(draft, *recipe, lists);
    case Recipe::Merge::odd_even:
      return merge_even_and_odd(draft, *recipe, lists);
    case Recipe::Merge::sloping:
      return merge_along_slopes(draft, recipe->columns, lists);
    default:
      break;
  }
  Wires wires = concatenated(lists);
  if (recipe != nullptr && recipe->entry != nullptr) {
    draw_sequence(draft, recipe->entry->sequence(), recipe->entry->inputs, wires);
  } else {
    draft.sort(wires);
  }
  return wires;
}

Wires slice(const Wires& wires, std::size_t begin, std::size_t end) {
  return {wires.data() + begin, wires.data() + std::min(end, wires.size())};
}

}  // namespace

void draw_finish(Draft& draft, const Finish& finish, Wires& wires) {
  // Even a short list gets a seam, so that the network has the layers that were planned. With a
  // single seam, the blocks may have any size.
  const std::size_t block = wires.size() > finish.block ? finish.block : wires.size() / 2 + 1;
  const std::size_t count = ceil_div(wires.size(), block);
  draft.side_by_side(count, [&](std::size_t i) {
    std::ranges::copy(draw_sorter(draft, finish.blocks, slice(wires, i * block, (i + 1) * block)),
                      &wires[i * block]);
  });
  draft.side_by_side(std::max<std::size_t>(count, 1) - 1, [&](std::size_t i) {
    const std::size_t seam = (i + 1) * block;
    const std::size_t begin = seam - std::min(seam, finish.reach);
    const Lists sides{slice(wires, begin, seam), slice(wires, seam, seam + finish.reach)};
    std::ranges::copy(draw_merger(draft, finish.seams, sides), &wires[begin]);
  });
}

Wires draw_merger(Draft& draft, const Recipe* recipe, const Lists& lists) {
  Wires wires = draw_merge(draft, recipe, lists);
  if (recipe != nullptr && recipe->finish.reach != 0) draw_finish(draft, recipe->finish, wires);
  return wires;
}

Wires draw_sorter(Draft& draft, const Recipe* recipe, Wires wires, Ranks ranks) {
  if (recipe == nullptr || recipe->parts == nullptr) return draw_merger(draft, recipe, {wires});
  Lists lists = split_evenly(wires, recipe->ways);
  draft.side_by_side(lists.size(), [&](std::size_t i) {
    lists[i] = draw_sorter(draft, recipe->parts, std::move(lists[i]));
  });
  wires = draw_merger(draft, recipe, lists);
  if (recipe->window != nullptr) {
    const std::size_t begin = ranks.first - std::min(ranks.first, recipe->displacement);
    const Wires window = slice(wires, begin, ranks.first + ranks.count + recipe->displacement);
    std::ranges::copy(
        draw_sorter(draft, recipe->window, window, {ranks.first - begin, ranks.count}),
        &wires[begin]);
  }
  return wires;
}

}  // namespace weft
