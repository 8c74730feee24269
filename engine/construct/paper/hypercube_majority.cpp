// Majority needs only inputs of the middle weights. On those, an s-sorted array is settled outside
// the s - 1 wires on either side of the middle one, so only that window is left.
#include <fmt/format.h>

#include <algorithm>

#include "engine/construct/constructions.hpp"
#include "engine/construct/paper/s_sorted.hpp"
#include "engine/construct/planner/search.hpp"

namespace weft {
namespace {

struct Window {
  std::uint64_t begin, end, middle;

  static Window all(std::uint64_t n) { return {0, n, (n - 1) / 2}; }
  std::uint64_t size() const { return end - begin; }
  Window after(const SSorter& sorter) const {
    const std::uint64_t reach = std::max<std::uint64_t>(sorter.unsorted(), 1) - 1;
    return {std::max(begin + reach, middle) - reach, std::min(end, middle + reach + 1), middle};
  }
};

void append_within(Design& design, Window window, Design inner) {
  if (window.begin != 0)
    inner.steps[0].what = fmt::format("in the middle {}: {}", window.size(), inner.steps[0].what);
  inner.draw = [window, draw = inner.draw](Draft& draft, Wires& wires) {
    Wires part(&wires[window.begin], &wires[window.begin] + window.size());
    draw(draft, part);
    std::ranges::copy(part, &wires[window.begin]);
  };
  append(design, inner);
}

// Returns the window that is left.
Window narrow(Design& design, Window window, const SSorter& sorter) {
  Design inner{.arity = sorter.arity()};
  append(inner, sorter, window.size());
  append_within(design, window, inner);
  return window.after(sorter);
}

}  // namespace

Design hypercube_majority(const Request& request) {
  Design design{.arity = request.k(), .property = Property::majority()};
  for (Window window = Window::all(request.n()); window.size() > 1;) {
    const SSorter sorter = make_s_sorter(window.size(), request.k());
    if (window.after(sorter).size() < window.size()) {
      window = narrow(design, window, sorter);
      continue;
    }
    design.remark = fmt::format(
        "the paper's step cannot shrink {} wires further: the planner's multiway merging finished "
        "the job",
        window.size());
    append_within(design, window,
                  design_of(request.search.selector(window.size(), 1), request.k(),
                            {window.middle - window.begin, 1}));
    break;
  }
  return design;
}

// With r = n^(1/5): sort blocks of r^3, merge r at a time twice, and sort the middle 4 r^3.
Design depth4_majority(const Request& request) {
  const std::uint64_t n = request.n();
  const std::uint64_t r = ceil_root(n, 5);
  SSorter sorter{{{std::min(n, r * r * r), 1, 0}}};
  if (n > r * r * r) sorter.merge(std::min(n, r * r * r * r), r);
  if (n > r * r * r * r) sorter.merge(n, r * r);
  Design design{.property = Property::majority()};
  const Window window = narrow(design, Window::all(n), sorter);
  if (window.size() > 1) narrow(design, window, {{{window.size(), 1, 0}}});
  return design;
}

}  // namespace weft
