// The two lemmas on s-sorted arrays, as networks of their own.
#include "engine/construct/constructions.hpp"
#include "engine/construct/paper/s_sorted.hpp"
#include "engine/support/fail.hpp"

#include <algorithm>

namespace weft {

Design s_sorter(const Request& request) {
  const SSorter sorter = make_s_sorter(request.n(), request.options.arity.value_or(4));
  Design design{.arity = sorter.arity(),
                .property = Property::s_sorted(sorter.unsorted()),
                .remark = fmt::format("it guarantees s = {}", sorter.unsorted())};
  append(design, sorter, request.n());
  return design;
}

Design s_merge(const Request& request) {
  const std::uint64_t arrays = request.options.arrays.value_or(2);
  const std::uint64_t n = request.n();
  if (arrays == 0 || n % arrays != 0) {
    fail("s-merge needs arrays of equal length: the nearest n that works is {}",
         round_up(n, std::max<std::uint64_t>(arrays, 1)));
  }
  const std::uint64_t length = n / arrays;
  const std::uint64_t k = request.options.arity.value_or(2 * arrays);
  if (k < arrays) throw NeedsArity(arrays);
  std::uint64_t rows = std::min(k / arrays, length);
  while (length % rows != 0) --rows;
  const std::uint64_t columns = length / rows;
  const std::uint64_t before =
      std::min<std::uint64_t>(request.options.unsorted.value_or(0), length);
  const std::uint64_t s = std::min(n, merged_unsorted(arrays, before, columns));
  // No property can state what the inputs must be, so the file claims only what always holds.
  return {arrays * rows,
          Property::s_sorted(n),
          {{fmt::format("merge {} arrays through {} columns", arrays, columns), layer_of(columns),
            bound_text(s, true)}},
          [columns](Draft& draft, Wires& wires) { draft.sort_columns(wires, columns); },
          fmt::format("it makes a {}-sorted array of {} arrays that are each {}-sorted, and "
                      "promises nothing for other inputs",
                      s, arrays, before)};
}

}  // namespace weft
