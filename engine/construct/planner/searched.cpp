// The search's recipes as designs.
#include "engine/construct/constructions.hpp"
#include "engine/construct/planner/search.hpp"

#include <algorithm>

namespace weft {

Design searched_sorter(const Request& request) {
  return design_of(request.search.sorter(request.n()), request.k());
}

Design searched_selector(const Request& request, const Property& property) {
  const std::uint64_t n = request.n();
  Ranks ranks{(n - 1) / 2, property.kind() == Property::Kind::median ? 2 - n % 2 : 1};
  if (property.kind() == Property::Kind::select) ranks.first = property.first();
  // A standard network that gets one rank right has the smaller values below it.
  if (property.kind() == Property::Kind::top) ranks.first = n - property.first();
  Design design = design_of(request.search.selector(n, ranks.count), request.k(), ranks);
  design.property = property;
  return design;
}

Design searched_merger(const Request& request) {
  const std::uint64_t a = first_list(request);
  const std::uint64_t b = request.n() - a;
  const Recipe* recipe = request.n() <= request.k() ? request.search.sorter(request.n())
                                                    : request.search.merger(2, std::max(a, b));
  return {request.k(), Property::merges(a, b), steps_of(*recipe), [=](Draft& draft, Wires& wires) {
            Wire* middle = wires.data() + a;
            if (a * b != 0)
              wires = draw_merger(draft, recipe, {{wires.data(), middle}, {middle, middle + b}});
          }};
}

}  // namespace weft
