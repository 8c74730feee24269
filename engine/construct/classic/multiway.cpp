// The published k-sorting networks that are fixed choices among the planner's own steps.
#include "engine/construct/constructions.hpp"
#include "engine/construct/planner/search.hpp"

#include <algorithm>

namespace weft {
namespace {

const Recipe* square_merger(Search& search, std::uint64_t side, std::uint64_t ways,
                            std::uint64_t length) {
  if (ways * length <= side * side) return nullptr;
  const Recipe merged = through_columns(ways, length, side,
                                        square_merger(search, side, ways, ceil_div(length, side)));
  return search.keep(
      finished(merged, two_layer_finish(ways * length, merged.displacement, side * side)));
}

const Recipe* square_sorter(Search& search, std::uint64_t side, std::uint64_t n) {
  if (n <= side * side) return search.keep(one_sorter(1, n));
  const std::uint64_t ways = std::min(side, ceil_div(n, side * side));
  const std::uint64_t length = ceil_div(n, ways);
  return search.keep(
      after(square_sorter(search, side, length), *square_merger(search, side, ways, length)));
}

Design sort_lists_then(const Request& request, const Recipe& merger, std::uint64_t arity) {
  const Recipe* lists = request.search.keep(one_sorter(1, merger.length));
  return design_of(request.search.keep(after(lists, merger)), arity);
}

}  // namespace

// Merges sqrt(k) lists through sqrt(k) columns at every level: depth (2 log_k n - 1)^2.
Design parker_parberry(const Request& request) {
  const std::uint64_t side = floor_sqrt(request.options.arity.value_or(4));
  if (side < 2) throw NeedsArity(4);
  return design_of(square_sorter(request.search, side, request.n()), side * side);
}

Design sloping(const Request& request) {
  const std::uint64_t prime = least_prime(ceil_root(request.n(), 2));
  return sort_lists_then(request, by_slopes(prime, prime), prime);
}

// Sort both halves; sort the even and the odd wires; one layer of neighbours.
Design depth3(const Request& request) {
  const std::uint64_t half = std::max<std::uint64_t>(2, ceil_div(request.n(), 2));
  return sort_lists_then(request, odd_even(half, half, nullptr), half);
}

}  // namespace weft
