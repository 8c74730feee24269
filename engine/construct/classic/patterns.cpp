#include "engine/construct/classic/patterns.hpp"

#include <algorithm>

namespace weft {

std::uint64_t Pattern::comparators(std::uint64_t n) const {
  const auto with_bit_set = [&](std::uint64_t end) {
    return end / (2 * bit) * bit + std::max(end % (2 * bit), bit) - bit;
  };
  if (distance == 0) return with_bit_set(n);  // each has one upper wire
  const std::uint64_t end = std::max(n, distance) - distance;
  return value != 0 ? with_bit_set(end) : end - with_bit_set(end);
}

Design from_phases(std::uint64_t n, const std::vector<Phase>& phases, std::uint64_t block) {
  const std::uint64_t units = ceil_div(n, block);
  Design design{.arity = 2 * block};
  std::vector<Pattern> layers;
  for (const Phase& phase : phases) {
    Cost cost;
    for (const Pattern& pattern : phase.layers) cost = cost + layer_of(pattern.comparators(units));
    design.steps.push_back({phase.what, cost, phase.bound});
    layers.insert(layers.end(), phase.layers.begin(), phase.layers.end());
  }
  design.draw = [=](Draft& draft, Wires&) {
    Wires wires;
    for (std::size_t layer = 0; layer < layers.size(); ++layer) {
      const Pattern& pattern = layers[layer];
      for (std::uint64_t low = 0; low < units; ++low) {
        if ((low & pattern.bit) != pattern.value || pattern.partner(low) >= units) continue;
        wires.clear();
        for (const std::uint64_t unit : {low, pattern.partner(low)}) {
          for (std::uint64_t wire = unit * block; wire < std::min(n, (unit + 1) * block); ++wire) {
            wires.push_back(static_cast<Wire>(wire));
          }
        }
        draft.place(wires, layer);
      }
    }
  };
  return design;
}

}  // namespace weft
