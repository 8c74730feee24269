// Every construction of a network. docs/constructions.md gives the idea and the bound of each.
#pragma once

#include "engine/construct/design.hpp"

namespace weft {

// Dobrokhotova-Maikova, Kozachinskiy and Podolskii: paper/.
Design cube(const Request& request);
Design s_merge(const Request& request);
Design s_sorter(const Request& request);
Design hypercube(const Request& request);
Design hypercube_majority(const Request& request);
Design depth4_majority(const Request& request);
Design depth8(const Request& request);

// The rest of the field: classic/.
Design odd_even_merge_sorter(const Request& request);
Design odd_even_merger(const Request& request);
Cost odd_even_merge_cost(std::uint64_t a, std::uint64_t b, CostMemo& memo);
Design merge_exchange(const Request& request);
Design bitonic(const Request& request);
Design pairwise(const Request& request);
Design balanced(const Request& request);
Design on_blocks(const Request& request);
Design bose_nelson(const Request& request);
Design transposition(const Request& request);
Design columnsort(const Request& request);
Design parker_parberry(const Request& request);
Design sloping(const Request& request);
Design depth3(const Request& request);

// The search over merging steps: planner/.
Design searched_sorter(const Request& request);
Design searched_selector(const Request& request, const Property& property);
Design searched_merger(const Request& request);

/// A merger's first list, by default the first half.
inline std::uint64_t first_list(const Request& request) {
  return request.options.first.value_or(request.n() / 2);
}

}  // namespace weft
