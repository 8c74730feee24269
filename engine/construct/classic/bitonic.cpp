// Batcher's bitonic sorter, with every comparator pointing the same way: mirroring two sorted
// lists leaves the smaller half below, and both halves bitonic.
#include <fmt/format.h>

#include "engine/construct/classic/patterns.hpp"
#include "engine/construct/constructions.hpp"

namespace weft {

Design bitonic(const Request& request) {
  std::vector<Phase> phases;
  for (std::uint64_t half = 1; half < request.n(); half *= 2) {
    Phase phase{fmt::format("bitonic merge of lists of {}", half),
                2 * half >= request.n() ? "sorted" : fmt::format("sorted lists of {}", 2 * half),
                {Pattern::mirror(half)}};
    for (std::uint64_t stride = half / 2; stride > 0; stride /= 2)
      phase.layers.push_back(Pattern::stride(stride, stride));
    phases.push_back(phase);
  }
  return from_phases(request.n(), phases);
}

}  // namespace weft
