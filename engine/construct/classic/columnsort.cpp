// Leighton's columnsort, on s columns of r wires with r >= 2 (s - 1)^2. Two layers leave every
// value within (s - 1)^2 <= r / 2 places of home, and two more finish.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <tuple>

#include "engine/construct/constructions.hpp"

namespace weft {

Design columnsort(const Request& request) {
  const std::uint64_t n = request.n();
  std::uint64_t r = round_up(n, 2);
  std::uint64_t s = 1;
  for (std::uint64_t columns = 2; 2 * (columns - 1) * (columns - 1) < r; ++columns) {
    const std::uint64_t least = std::max(ceil_div(n, columns), 2 * (columns - 1) * (columns - 1));
    const std::uint64_t rows = round_up(least, std::lcm(columns, 2));
    if (rows < r) std::tie(r, s) = std::pair(rows, columns);
  }
  return {.arity = r,
          .steps = {{"sort the columns", layer_of(s), fmt::format("sorted lists of {}", r)},
                    {"transpose, and sort the columns", layer_of(s),
                     fmt::format("displacement {}", (s - 1) * (s - 1))},
                    {"transpose back and sort; shift by half a column and sort",
                     layer_of(s) + layer_of(s + 1), "sorted"}},
          .draw = [r, s](Draft& draft, Wires& wires) {
            draft.sort_each(blocks(wires, r));
            draft.sort_columns(wires, s);
            draft.sort_each(blocks(wires, r));
            draft.sort_each(blocks(wires, r, r / 2));
          }};
}

}  // namespace weft
