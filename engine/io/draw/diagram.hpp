// A Knuth diagram, laid out once for all the ways to draw it: wire 0 on top, time from the left.
#pragma once

#include "engine/io/printer.hpp"
#include "weft/io.hpp"

namespace weft {

struct Diagram {
  struct Bar {
    std::size_t x;
    std::span<const Wire> wires;
    Wire top, bottom;
    bool marked;
    /// The wires are not listed downwards, so the drawing must show where the values go.
    bool reordered;
  };
  /// A stretch of a wire that carries a 1 of the traced input.
  struct Stretch {
    Wire wire;
    std::size_t from, to;
  };

  /// Throws Error if it would be too large to draw.
  Diagram(const Network& network, const WriteOptions& options);

  std::size_t wires;
  /// Bars are 2 apart within a layer, and 5 between layers.
  std::size_t width = 0;
  std::vector<Bar> bars;
  std::vector<Stretch> ones;
  std::string input, output;  // empty without a trace
  std::string title;          // valid UTF-8, without control characters
};

void draw_svg(Printer& out, const Diagram& diagram);
void draw_tikz(Printer& out, const Diagram& diagram);
void draw_text(Printer& out, const Diagram& diagram);

}  // namespace weft
