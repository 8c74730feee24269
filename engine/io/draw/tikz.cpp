// A tikzpicture to \input. It draws in the colour of the text around it.
#include "engine/io/draw/diagram.hpp"

namespace weft {
namespace {

std::string tex_text(std::string_view text) {
  std::string safe;
  for (const char c : text) {
    const bool special = std::string_view("\\{}$&#^_%~<>|\"").find(c) != std::string_view::npos;
    safe += special ? fmt::format("\\texttt{{\\char{}}}", int{c}) : std::string(1, c);
  }
  return safe;
}

void draw_tikz_bar(Printer& out, const Diagram::Bar& bar) {
  const bool arrow = bar.reordered && bar.wires.size() == 2;
  const std::string_view colour = bar.marked ? "orange!80!black" : "";
  out.print("  \\draw[thick,{}{}{}] ({},{}) -- ({},{});\n", bar.marked ? "densely dashed," : "",
            arrow ? "latex-," : "", colour, bar.x, bar.top, bar.x, bar.bottom);
  for (std::size_t i = 0; i < (arrow ? 1 : bar.wires.size()); ++i) {
    const std::string rank =
        bar.reordered && !arrow ? fmt::format(" node[above left=-2pt] {{\\tiny {}}}", i) : "";
    out.print("  \\fill[{}] ({},{}) circle[radius=1.6pt]{};\n", colour, bar.x, bar.wires[i], rank);
  }
}

}  // namespace

void draw_tikz(Printer& out, const Diagram& diagram) {
  out.put("\\begin{tikzpicture}[x=1mm, y=-4mm, font=\\scriptsize]\n");
  if (!diagram.title.empty())
    out.print("  \\node[right] at (0,-1) {{{}}};\n", tex_text(diagram.title));
  for (std::size_t wire = 0; wire < diagram.wires; ++wire) {
    out.print("  \\draw[gray] (0,{0}) node[left={2}mm] {{{0}}} -- ({1},{0});\n", wire,
              diagram.width, diagram.input.empty() ? 0 : 4);
    if (diagram.input.empty()) continue;
    out.print("  \\path (0,{0}) node[left] {{{2}}} ({1},{0}) node[right] {{{3}}};\n", wire,
              diagram.width, diagram.input[wire], diagram.output[wire]);
  }
  for (const Diagram::Stretch& one : diagram.ones)
    out.print("  \\draw[very thick,cyan!60!blue] ({1},{0}) -- ({2},{0});\n", one.wire, one.from,
              one.to);
  for (const Diagram::Bar& bar : diagram.bars) draw_tikz_bar(out, bar);
  out.put("\\end{tikzpicture}\n");
}

}  // namespace weft
