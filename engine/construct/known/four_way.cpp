#include "engine/construct/known/four_way.hpp"

#include <numeric>
#include <utility>

namespace weft {
namespace {

// In each row of a table, the wire in `column` meets the one `distance` places on.
struct Stitch {
  std::size_t layer, column, distance;
};
constexpr auto tail_of_two = std::to_array<Stitch>({{0, 1, 3}, {1, 1, 1}});
constexpr auto tail_of_four = std::to_array<Stitch>(
    {{0, 2, 6}, {0, 3, 6}, {1, 1, 3}, {1, 3, 3}, {2, 2, 2}, {2, 3, 2}, {3, 1, 1}, {3, 3, 1}});
// Not a tail: it sorts one row of four.
constexpr auto one_row =
    std::to_array<Stitch>({{0, 0, 1}, {0, 2, 1}, {1, 0, 2}, {1, 1, 2}, {2, 1, 1}});

// The table is filled row by row, with padding where a column is short. Returns its cost.
Cost finish(Wires& table, std::size_t columns, std::size_t layer,
            const FourWayMerge::Compare& compare) {
  using Stitches = std::span<const Stitch>;
  const Stitches stitches = columns == 1   ? Stitches(one_row)
                            : columns == 2 ? Stitches(tail_of_two)
                                           : Stitches(tail_of_four);
  Cost cost;
  std::size_t latest = saturated;
  for (const auto [own, column, distance] : stitches) {
    for (std::size_t at = column; at + distance < table.size(); at += columns == 2 ? 2 : 4) {
      // The first and the last row are in order by then.
      if (columns == 4 && own == 3 && column == 1 && (at < 4 || at + 4 > table.size())) continue;
      Wire &low = table[at], &high = table[at + distance];
      if (low > high) std::swap(low, high);
      if (high == padding) continue;
      cost = cost + Cost{std::exchange(latest, own) != own ? 1U : 0U, 1};
      if (compare) compare(low, high, layer + cost.depth - 1);
    }
  }
  return cost;
}

FourWayMerge::Lengths in_column(FourWayMerge::Lengths lengths, std::size_t column,
                                std::size_t columns) {
  for (std::uint64_t& length : lengths) length = (length + columns - 1 - column) / columns;
  return lengths;
}

// All but the last few rows are full, and cost the same.
Cost cost_of_tail(const FourWayMerge::Lengths& lengths, std::size_t columns) {
  const auto height = [&](std::size_t column) {
    const FourWayMerge::Lengths own = in_column(lengths, column, columns);
    return std::accumulate(own.begin(), own.end(), std::uint64_t{0});
  };
  const std::uint64_t rows = std::min<std::uint64_t>(height(0), 12), skipped = height(0) - rows;
  Wires table(rows * columns, padding);
  for (std::size_t at = 0; at < table.size(); ++at) {
    if (skipped + at / columns < height(at % columns)) table[at] = static_cast<Wire>(at);
  }
  return finish(table, columns, 0, {}) +
         Cost{0, skipped * (columns == 2 ? tail_of_two.size() : tail_of_four.size())};
}

}  // namespace

FourWayMerge::Choice FourWayMerge::choice(const Lengths& given) {
  Lengths lengths = given;
  std::ranges::sort(lengths);
  if (const auto found = choices_.find(lengths); found != choices_.end()) return found->second;
  Choice best;
  if (lengths[3] <= 1) best.cost = cost_of_tail(lengths, 1);
  for (std::size_t columns = 2; lengths[3] > 1 && columns <= 4; columns += 2) {
    Cost parts;
    for (std::size_t column = 0; column < columns; ++column)
      parts = beside(parts, cost(in_column(lengths, column, columns)));
    const Cost whole = parts + cost_of_tail(lengths, columns);
    if (columns == 2 || is_better(whole, best.cost, goal_)) best = {whole, columns};
  }
  return choices_[lengths] = best;
}

void FourWayMerge::draw_tail(Wires& table, const Compare& compare) { finish(table, 4, 0, compare); }

Wires FourWayMerge::draw(const std::array<Wires, 4>& lists, std::size_t layer,
                         const Compare& compare) {
  Lengths lengths{};
  std::ranges::transform(lists, lengths.begin(), &Wires::size);
  const std::size_t columns = choice(lengths).columns;
  Wires table;
  std::uint64_t depth = 0;
  for (std::size_t column = 0; column < columns; ++column) {
    std::array<Wires, 4> dealt;
    for (std::size_t list = 0; list < 4; ++list) {
      for (std::size_t at = column; at < lists[list].size(); at += columns)
        dealt[list].push_back(lists[list][at]);
    }
    const Wires merged =
        columns == 1 ? concatenated({dealt.begin(), dealt.end()}) : draw(dealt, layer, compare);
    if (columns > 1) depth = std::max(depth, cost(in_column(lengths, column, columns)).depth);
    if (column == 0) table.assign(merged.size() * columns, padding);
    for (std::size_t row = 0; row < merged.size(); ++row)
      table[row * columns + column] = merged[row];
  }
  finish(table, columns, layer + depth, compare);
  std::erase(table, padding);
  return table;
}

}  // namespace weft
