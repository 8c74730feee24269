// Box-drawing characters, with a line between wires. Traced ones are heavy, and marked bars dotted.
#include "engine/io/draw/diagram.hpp"
#include "engine/support/fail.hpp"

#include <algorithm>

namespace weft {
namespace {

enum Glyph : std::uint8_t {
  nothing,
  zero,
  one,
  over_zero,
  over_one,
  link,
  marked_link,
  dot,
  marked_dot,
  arrow,
  first_rank
};
constexpr std::array<std::string_view, first_rank> glyphs{" ", "─", "━", "┼", "┿",
                                                          "│", "┊", "●", "○", "▲"};
constexpr std::string_view rank_glyphs = "0123456789abcdefghijklmnopqrstuvwxyz+";

using Grid = std::vector<std::vector<std::uint8_t>>;

void draw_text_bar(Grid& grid, const Diagram::Bar& bar) {
  for (std::size_t row = 2 * bar.top; row < 2 * bar.bottom; ++row) {
    std::uint8_t& cell = grid[row][bar.x];
    cell = cell == zero ? over_zero : cell == one ? over_one : bar.marked ? marked_link : link;
  }
  for (std::size_t i = 0; i < bar.wires.size(); ++i) {
    std::uint8_t& cell = grid[2 * bar.wires[i]][bar.x];
    cell = bar.marked ? marked_dot : dot;
    if (bar.reordered && bar.wires.size() == 2 && i == 1) cell = arrow;
    if (bar.reordered && bar.wires.size() > 2)
      cell = static_cast<std::uint8_t>(first_rank + std::min(i, rank_glyphs.size() - 1));
  }
}

}  // namespace

void draw_text(Printer& out, const Diagram& diagram) {
  if (diagram.wires * diagram.width > 20'000'000)
    fail("the network is too large to draw as text: draw it as svg");
  Grid grid;
  for (std::size_t row = 0; row + 1 < 2 * diagram.wires; ++row)
    grid.emplace_back(diagram.width + 1, row % 2 == 0 ? zero : nothing);
  for (const Diagram::Stretch& stretch : diagram.ones)
    std::fill_n(&grid[2 * stretch.wire][stretch.from], stretch.to - stretch.from + 1, one);
  for (const Diagram::Bar& bar : diagram.bars) draw_text_bar(grid, bar);

  if (!diagram.title.empty()) out.print("{}\n", diagram.title);
  const std::size_t margin =
      std::to_string(diagram.wires - 1).size() + (diagram.input.empty() ? 1 : 4);
  for (std::size_t row = 0; row < grid.size(); ++row) {
    const bool traced = row % 2 == 0 && !diagram.input.empty();
    const std::string label = row % 2 == 1 ? ""
                              : traced     ? fmt::format("{}: {} ", row / 2, diagram.input[row / 2])
                                           : fmt::format("{} ", row / 2);
    while (!grid[row].empty() && grid[row].back() == nothing) grid[row].pop_back();
    if (!grid[row].empty()) out.print("{:>{}}", label, margin);
    for (const std::uint8_t cell : grid[row])
      out.put(cell < first_rank ? glyphs[cell] : rank_glyphs.substr(cell - first_rank, 1));
    out.put(traced ? fmt::format(" {}\n", diagram.output[row / 2]) : "\n");
  }
}

}  // namespace weft
