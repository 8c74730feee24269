// Batcher's merge exchange, and Parberry's pairwise network, which has the same layers in another
// order: all the splitting first, then all the merging.
#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "engine/construct/classic/patterns.hpp"
#include "engine/construct/constructions.hpp"

namespace weft {
namespace {

// The wires are sorted at stride 2 * stride, and in pairs at `stride`. This sorts them at `stride`.
void add_merge(std::vector<Pattern>& layers, std::uint64_t n, std::uint64_t stride) {
  for (std::uint64_t reach = std::bit_ceil(n) / 2; reach > stride; reach /= 2) {
    layers.push_back(Pattern::stride(reach - stride, stride, stride));
  }
}

Phase merging_phase(std::uint64_t stride, std::string_view unit) {
  return {fmt::format("merge at stride {}", stride),
          stride == 1 ? "sorted" : fmt::format("{} {} apart are in order", unit, stride),
          {}};
}

std::vector<Phase> merge_exchange_phases(std::uint64_t n, std::string_view unit) {
  std::vector<Phase> phases;
  for (std::uint64_t stride = std::bit_ceil(n) / 2; stride > 0; stride /= 2) {
    phases.push_back(merging_phase(stride, unit));
    phases.back().layers.push_back(Pattern::stride(stride, stride));
    add_merge(phases.back().layers, n, stride);
  }
  return phases;
}

}  // namespace

Design merge_exchange(const Request& request) {
  return from_phases(request.n(), merge_exchange_phases(request.n(), "wires"));
}

// Any 2-sorting network sorts blocks, if each comparator sorts the union of its two blocks.
Design on_blocks(const Request& request) {
  const std::uint64_t block = std::min(request.k() / 2, ceil_div(request.n(), 2));
  return from_phases(request.n(), merge_exchange_phases(ceil_div(request.n(), block), "blocks"),
                     block);
}

Design pairwise(const Request& request) {
  const std::uint64_t n = request.n();
  std::vector<Phase> phases{{"sort pairs, pairs of pairs, and so on",
                             "a wire is below those whose number has more bits",
                             {}}};
  for (std::uint64_t stride = 1; stride < n; stride *= 2)
    phases[0].layers.push_back(Pattern::stride(stride, stride));
  for (std::uint64_t stride = std::bit_ceil(n) / 4; stride > 0; stride /= 2) {
    phases.push_back(merging_phase(stride, "wires"));
    add_merge(phases.back().layers, n, stride);
  }
  return from_phases(n, phases);
}

}  // namespace weft
