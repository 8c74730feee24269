// The wires fill a cube of side t, with the most significant coordinate pointing up. Once the
// vertical slices of two directions are sorted, all columns differ by at most 2 in weight, so two
// horizontal slices are left. Further directions keep that, so k = 2 t^(d-1) in any dimension d.
#include <fmt/format.h>

#include <algorithm>

#include "engine/construct/constructions.hpp"
#include "engine/support/fail.hpp"

namespace weft {

Design cube(const Request& request) {
  const std::uint64_t n = request.n();
  const std::uint64_t dimensions = request.options.dimensions.value_or(3);
  if (dimensions < 3 || dimensions > 32) {
    fail("a cube has 3 to 32 dimensions: the nearest that works is --dimensions {}",
         dimensions < 3 ? 3 : 32);
  }
  const std::uint64_t side = std::max<std::uint64_t>(2, ceil_root(n, dimensions));
  const std::uint64_t slice = saturating_power(side, dimensions - 1);
  Design design{.arity = 2 * slice};
  for (std::uint64_t direction = 1; direction < dimensions; ++direction) {
    design.steps.push_back(
        {fmt::format("sort the vertical slices in direction {}", direction), layer_of(side),
         direction == 1 ? "sorted slices" : fmt::format("{}-sorted", 2 * slice)});
  }
  const Cost horizontal =
      layer_of(ceil_div(n, 2 * slice)) + layer_of(ceil_div(n + slice, 2 * slice));
  design.steps.push_back(
      {"sort pairs of horizontal slices, then the shifted pairs", horizontal, "sorted"});
  design.draw = [=](Draft& draft, Wires& wires) {
    for (std::uint64_t stride = 1; stride < slice; stride *= side) {
      Lists slices(side);
      for (const Wire wire : wires) slices[wire / stride % side].push_back(wire);
      draft.side_by_side(side, [&](std::size_t i) { draft.sort(slices[i]); });
    }
    draft.sort_each(blocks(wires, 2 * slice));
    draft.sort_each(blocks(wires, 2 * slice, slice));
  };
  return design;
}

}  // namespace weft
