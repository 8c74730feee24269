// Theorem 2: s-sort the array, then shrink s by two-stage steps. At practical sizes a step often
// fails to shrink it; the planner's multiway merging then finishes, and the design says so.
#include <fmt/format.h>

#include <algorithm>

#include "engine/construct/constructions.hpp"
#include "engine/construct/paper/s_sorted.hpp"
#include "engine/construct/planner/search.hpp"

namespace weft {
namespace {

// An s-sorted array has displacement s - 1.
struct Finishing {
  Finish finish;

  std::vector<Step> steps(std::uint64_t) const { return {step_of(finish)}; }
  void draw(Draft& draft, Wires& wires) const { draw_finish(draft, finish, wires); }
};

bool two_layers_finish(std::uint64_t s, std::uint64_t k) { return 2 * s <= k + 2; }

// Three layers of s-sorting, two and one of the two-stage step, and two to finish.
std::optional<Design> in_eight_layers(std::uint64_t n, std::uint64_t k, bool with_steps) {
  const std::optional<SSorter> first = make_s_sorter(n, k, 3);
  if (!first) return std::nullopt;
  std::uint64_t s = first->unsorted();
  std::optional<TwoStageStep> second;
  if (!two_layers_finish(s, k)) {
    second.emplace(s, k);
    const std::optional<SSorter> stage = make_s_sorter(2 * second->half, k, 2);
    if (!stage || 2 * second->half >= n) return std::nullopt;
    second->first_stage = *stage;
    s = second->unsorted();
  }
  if (!two_layers_finish(s, k)) return std::nullopt;
  Design design{.arity = k};
  if (!with_steps) return design;
  append(design, *first, n);
  if (second) append(design, *second, n);
  if (s > 1) append(design, Finishing{two_layer_finish(n, s - 1, k)}, n);
  return design;
}

}  // namespace

Design hypercube(const Request& request) {
  const std::uint64_t n = request.n();
  const std::uint64_t k = request.k();
  const SSorter first = make_s_sorter(n, k);
  std::uint64_t s = first.unsorted();
  Design design{.arity = k};
  append(design, first, n);
  while (!two_layers_finish(s, k)) {
    const TwoStageStep step(s, k);
    if (2 * step.half >= n || step.unsorted() >= s) break;
    append(design, step, n);
    s = step.unsorted();
  }
  if (s <= 1) return design;
  if (!two_layers_finish(s, k)) {
    design.remark = fmt::format(
        "the paper's step cannot shrink s = {} further: the planner's multiway merging finished "
        "the job",
        s);
  }
  if (two_layers_finish(s, k) || 2 * s < n) {
    append(design, Finishing{request.search.finish(n, s - 1)}, n);
  } else {
    append(design, design_of(request.search.sorter(n), k));
  }
  return design;
}

Design depth8(const Request& request) {
  const std::uint64_t n = request.n();
  const auto works = [&](std::uint64_t k) { return in_eight_layers(n, k, false).has_value(); };
  const std::uint64_t lowest = std::min<std::uint64_t>(n, 4);
  const std::uint64_t found = least_where(lowest, n, works);
  // Rounding makes the bounds uneven, so bisection may miss a smaller k close by.
  std::uint64_t k = std::max(lowest, found - std::min(found, 200 + found / 16));
  while (!works(k)) ++k;
  return in_eight_layers(n, k, true).value();
}

}  // namespace weft
