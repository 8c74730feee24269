// Odd-even transposition: n layers of neighbours, for hardware that has only local wires.
#include "engine/construct/constructions.hpp"

namespace weft {

Design transposition(const Request& request) {
  const std::uint64_t n = request.n();
  return {.steps = {{"compare neighbours, even and odd in turn", {n, n * (n - 1) / 2}, "sorted"}},
          .draw = [n](Draft& draft, Wires&) {
            for (std::size_t layer = 0; layer < n; ++layer) {
              for (std::size_t low = layer % 2; low + 1 < n; low += 2)
                draft.place(low, low + 1, layer);
            }
          }};
}

}  // namespace weft
