#include "engine/search/request.hpp"

#include <cmath>

#include "engine/construct/catalogue.hpp"
#include "engine/construct/known/published.hpp"
#include "engine/construct/plan.hpp"
#include "engine/search/outputs.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft::searching {
namespace {

BuildOptions build_options_for(const SearchOptions& options, std::size_t n, std::size_t arity) {
  return {.inputs = n,
          .arity = arity,
          .rank = options.rank,
          .top = options.top,
          .first = options.first};
}

void check_widths(const std::optional<Network>& network, std::string_view option,
                  std::size_t arity) {
  if (network && network->arity() > arity) {
    fail("{} has a comparator of {} wires: the nearest that works is -k {}", option,
         network->arity(), network->arity());
  }
}

void set_prefix(Task& task, const Network& prefix) {
  if (prefix.inputs() > task.n)
    fail("--prefix has {} inputs, but the network is to have {}", prefix.inputs(), task.n);
  Outputs outputs(task);
  task.prefix = sequence_of(prefix);
  for (std::size_t index = 0; index < prefix.size(); ++index) {
    if (!std::ranges::is_sorted(prefix.comparator(index))) {
      fail("--prefix: comparator {} ({}) is not ascending: list its wires from low to high", index,
           join(decimals(prefix.comparator(index)), ":"));
    }
  }
  if (const std::optional<std::size_t> index = outputs.apply_all(task.prefix)) {
    fail(
        "--prefix: comparator {} joins wires with more than {} states in all, in any order that "
        "was tried: its first {} comparators would work",
        *index, most_states, *index);
  }
}

void check_wishes(const Task& task, const SearchOptions& options) {
  const Cost least = lower_bounds(task);
  const auto check = [&](std::string_view option, std::optional<std::size_t> value, Minimize what) {
    const std::uint64_t bound = measure_of(least, what);
    if (value && *value < bound) {
      fail(
          "{} {} is impossible: such a network has at least {} {}; the least that may work is {} "
          "{}",
          option, *value, bound, what == Minimize::size ? "comparators" : "layers", option, bound);
    }
  };
  check("--max-depth", options.max_depth, Minimize::depth);
  check("--target", options.target, task.minimize);
}

// Proved optimal for sorters of pairs: docs/searching.md names the sources.
constexpr std::array<std::uint8_t, 13> least_sizes{0, 0, 1, 3, 5, 9, 12, 16, 19, 25, 29, 35, 39};
constexpr std::array<std::uint8_t, 18> least_depths{0, 0, 1, 3, 3, 5, 5, 6, 6,
                                                    7, 7, 8, 8, 9, 9, 9, 9, 10};

// The largest value can be made to pass log2 n comparators, and a sorter is left without them.
std::uint64_t least_size_of_pairs(std::size_t n) {
  return n < least_sizes.size() ? least_sizes[n] : least_size_of_pairs(n - 1) + ceil_log(n, 2);
}

}  // namespace

std::vector<std::string> searchable_kinds() {
  std::vector<std::string> names;
  for (const Kind& kind : kinds()) {
    if (kind.role == Kind::goal) names.emplace_back(kind.name);
  }
  return names;
}

Task task_for(std::string_view kind, const SearchOptions& options) {
  const std::vector<std::string> names = searchable_kinds();
  if (std::ranges::find(names, kind) == names.end()) fail_unknown("kind to search", kind, names);
  const std::size_t n =
      options.inputs == 0 && options.start ? options.start->inputs() : options.inputs;
  if (n > most_mask_wires) {
    fail(
        "a search takes at most {0} inputs, not {1}: the nearest that works is -n {0}, and "
        "`weft build` makes larger networks from such parts",
        most_mask_wires, n);
  }
  const auto widest = [](const std::optional<Network>& given) {
    return given ? given->arity() : 0;
  };
  const std::size_t arity = options.arity.value_or(
      std::max({std::size_t{2}, widest(options.start), widest(options.prefix)}));
  const BuildOptions building = build_options_for(options, n, arity);
  Task task(n, arity, goal_property(find_kind(kind, building).name, building));

  if (options.fresh && options.start) fail("--fresh and --start exclude each other: drop one");
  if (options.max_depth && options.minimize == Minimize::depth)
    fail("--max-depth asks for the smallest network: with --minimize depth, use --target instead");
  if (!(options.time_limit.value_or(0) >= 0)) fail("--time-limit takes seconds, or 0 for none");
  if (options.start && options.start->inputs() != n) {
    fail("--start has {0} inputs, not {1}: the nearest that works is -n {0}",
         options.start->inputs(), n);
  }
  check_widths(options.start, "--start", arity);
  check_widths(options.prefix, "--prefix", arity);
  task.minimize = options.minimize.value_or(options.max_depth ? Minimize::size : Minimize::depth);
  task.max_depth = options.max_depth;
  if (options.prefix) set_prefix(task, *options.prefix);
  if (options.start && !after_prefix(sequence_of(*options.start), task.prefix))
    fail("--start does not begin with the comparators of --prefix: drop one of the two");
  check_wishes(task, options);
  return task;
}

Cost lower_bounds(const Task& task) {
  const std::size_t n = task.n, k = task.arity;
  const Property& property = task.property;
  const Cost given = packed_cost(task.prefix);
  const bool merges = property.kind() == Property::Kind::merges;
  const bool trivial = merges ? property.first() * property.second() == 0
                              : std::ranges::all_of(task.weights, [&](std::size_t weight) {
                                  return weight == 0 || weight == n;
                                });
  if (trivial) return given;
  // Every wire must meet a comparator; and to reach one output, all must be connected.
  Cost least{std::max<std::uint64_t>(1, depth_lower_bound(property, n, k)), ceil_div(n, k)};
  if (!merges && (task.weights.size() > 1 ? task.weights[1] - task.weights[0] == 1
                                          : task.weights[0] == 1 || task.weights[0] == n - 1))
    least = {std::max(least.depth, ceil_log(n, k)), ceil_div(n - 1, k - 1)};
  if (property == Property::sorts()) {
    // Each comparator has at most k! outcomes, and n! orders must be told apart.
    const double outcomes =
        std::lgamma(static_cast<double>(n + 1)) / std::lgamma(static_cast<double>(k + 1));
    least.size = std::max(least.size, static_cast<std::uint64_t>(std::ceil(outcomes - 1e-9)));
    if (k == 2)
      least = {least_depths[std::min(n, least_depths.size() - 1)], least_size_of_pairs(n)};
  }
  return {std::max(least.depth, given.depth), std::max({least.size, least.depth, given.size})};
}

std::vector<Derived> known_networks(std::string_view kind, const SearchOptions& options,
                                    const Task& task, const Catalogue& catalogue) {
  // A prefix may unsort a merger's lists, and then only a sorter is sure to do.
  const bool needs_sorter = task.property.kind() == Property::Kind::merges && !task.prefix.empty();
  std::vector<Derived> known;
  for (const Minimize goal : {Minimize::size, Minimize::depth}) {
    BuildOptions building =
        build_options_for(needs_sorter ? SearchOptions{} : options, task.n, task.arity);
    building.minimize = goal;
    const Plan plan(needs_sorter ? "sorter" : kind, building, false, catalogue);
    for (const Candidate& candidate : plan.candidates()) {
      if (candidate.design && candidate.name != "catalogue" &&
          (&candidate == &plan.chosen() || candidate.name == "catalogue-parts"))
        known.push_back({sequence_of(plan.draw(candidate)), candidate.name});
    }
  }
  const Property property = needs_sorter ? Property::sorts() : task.property;
  for (Derived& derived : derive(catalogue, task.n, task.arity, property, true))
    known.push_back(std::move(derived));
  for (Derived& each : known) {
    if (!after_prefix(each.sequence, task.prefix))
      each.sequence = joined(task.prefix, each.sequence);
  }
  std::ranges::stable_sort(known, [&](const Derived& a, const Derived& b) {
    return task.better(packed_cost(a.sequence), packed_cost(b.sequence));
  });
  return known;
}

Standing standing_of(const Network& result, std::string_view kind, const SearchOptions& options) {
  Task task = task_for(kind, options);
  task.prefix.clear();
  const Cost known =
      packed_cost(known_networks(kind, options, task, Catalogue::built_in()).at(0).sequence);
  const Cost own{result.depth(), result.size()};
  return {known, task.better(own, known), task.better(known, own),
          published_best(task.property, task.n, task.arity)};
}

}  // namespace weft::searching
