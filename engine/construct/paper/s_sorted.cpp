#include "engine/construct/paper/s_sorted.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace weft {
namespace {

// Blocks of t^2, then t blocks at a time as tables of t rows.
SSorter papers_s_sorter(std::uint64_t n, std::uint64_t t) {
  SSorter sorter{{{std::min(n, t * t), 1, 0}}};
  for (std::uint64_t block = t * t; block < n; block *= t)
    sorter.merge(std::min(n, block * t), block / t);
  return sorter;
}

}  // namespace

std::string bound_text(std::uint64_t s, bool whole) {
  return (s == 0 ? "sorted" : fmt::format("{}-sorted", s)) + (whole ? "" : " blocks");
}

// In each array two columns differ by at most ceil(s / columns) zeros, or by one more in favour of
// the earlier column.
std::uint64_t merged_unsorted(std::uint64_t arrays, std::uint64_t s, std::uint64_t columns) {
  return columns == 1 ? 0 : (arrays * ceil_div(s, columns) + arrays - 1) * columns;
}

void SSorter::merge(std::uint64_t block, std::uint64_t columns) {
  const std::uint64_t arrays = ceil_div(block, levels.back().block);
  levels.push_back({block, columns, std::min(block, merged_unsorted(arrays, unsorted(), columns))});
}

std::uint64_t SSorter::arity() const {
  std::uint64_t widest = 2;
  for (const Level& level : levels) widest = std::max(widest, ceil_div(level.block, level.columns));
  return widest;
}

std::vector<Step> SSorter::steps(std::uint64_t wires) const {
  std::vector<Step> result;
  std::uint64_t count = ceil_div(wires, levels.back().block);
  for (std::size_t i = levels.size(); i-- > 0;) {
    const Level& level = levels[i];
    const std::string what = i == 0
                                 ? fmt::format("sort blocks of {}", level.block)
                                 : fmt::format("merge s-sorted blocks into {} through {} columns",
                                               level.block, level.columns);
    result.insert(result.begin(), {what, layer_of(count * level.columns),
                                   bound_text(level.unsorted, level.block >= wires)});
    if (i > 0) count *= ceil_div(level.block, levels[i - 1].block);
  }
  return result;
}

void SSorter::draw(Draft& draft, std::span<Wire> wires) const {
  const std::function<void(std::span<Wire>, std::size_t)> draw_level = [&](std::span<Wire> part,
                                                                           std::size_t i) {
    const auto own = blocks(part, levels[i].block);
    draft.side_by_side(own.size(), [&](std::size_t block) {
      if (i > 0) draw_level(own[block], i - 1);
      draft.sort_columns(own[block], levels[i].columns);
    });
  };
  draw_level(wires, levels.size() - 1);
}

std::optional<SSorter> make_s_sorter(std::uint64_t n, std::uint64_t k, std::uint64_t depth) {
  if (n <= k) return SSorter{{{n, 1, 0}}};
  if (depth == 1) return std::nullopt;
  const std::uint64_t fewest = ceil_root(ceil_div(n, k), depth - 1);
  // Blocks must hold whole rows, and rounding up to that may call for one block more.
  for (std::uint64_t arrays = fewest; arrays <= std::min(fewest + 2, k / 2); ++arrays) {
    const std::uint64_t columns = ceil_div(ceil_div(n, arrays), k / arrays);
    const std::uint64_t block = round_up(ceil_div(n, arrays), columns);
    if (auto sorter = make_s_sorter(block, k, depth - 1)) {
      sorter->merge(n, columns);
      return sorter;
    }
  }
  return std::nullopt;
}

SSorter make_s_sorter(std::uint64_t n, std::uint64_t k) {
  if (n <= k) return {{{n, 1, 0}}};
  if (k < 4) throw NeedsArity(std::min<std::uint64_t>(n, 4));
  const SSorter papers = papers_s_sorter(n, floor_sqrt(k));
  const std::optional<SSorter> even = make_s_sorter(n, k, papers.levels.size());
  return even && even->unsorted() < papers.unsorted() ? *even : papers;
}

// With blocks of whole rows, the second stage is the merge lemma on two arrays.
TwoStageStep::TwoStageStep(std::uint64_t s, std::uint64_t k)
    : columns(ceil_div(s, k / 2)),
      half(round_up(s, columns)),
      first_stage(make_s_sorter(2 * half, k)) {}

std::uint64_t TwoStageStep::unsorted() const {
  return merged_unsorted(2, first_stage.unsorted(), columns);
}

std::vector<Step> TwoStageStep::steps(std::uint64_t wires) const {
  Cost first;
  for (const Step& step : first_stage.steps(wires)) first = first + step.cost;
  return {{fmt::format("two-stage step: s-sort blocks of {}", 2 * half), first,
           bound_text(first_stage.unsorted(), false)},
          {fmt::format("two-stage step: merge across the seams through {} columns", columns),
           layer_of(columns * (ceil_div(wires, 2 * half) - 1)), bound_text(unsorted(), true)}};
}

void TwoStageStep::draw(Draft& draft, std::span<Wire> wires) const {
  first_stage.draw(draft, wires);
  // Only a block that spans a seam has anything to merge.
  const auto shifted = blocks(wires.subspan(half), 2 * half);
  draft.side_by_side(shifted.size(), [&](std::size_t i) {
    if (shifted[i].size() > half) draft.sort_columns(shifted[i], columns);
  });
}

}  // namespace weft
