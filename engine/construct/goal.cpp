// What the planner and the search aim at, and what no network can beat.
#include "engine/construct/plan.hpp"
#include "engine/support/fail.hpp"

namespace weft {

Property goal_property(std::string_view goal, const BuildOptions& options) {
  const std::uint64_t n = options.inputs;
  const auto within = [&](std::optional<std::size_t> value, std::string_view option,
                          std::size_t least, std::size_t most) {
    if (!value) fail("{} needs {}", goal, option);
    if (*value < least || *value > most) {
      fail("{} {} does not fit {} inputs: the nearest that works is {} {}", option, *value, n,
           option, std::clamp(*value, least, most));
    }
    return *value;
  };
  if (goal == "select") return Property::select(within(options.rank, "--rank", 0, n - 1));
  if (goal == "top") return Property::top(within(options.top, "--top", 1, n));
  if (goal != "merger") return goal == "sorter" ? Property::sorts() : Property::parse(goal);
  const std::uint64_t first = within(options.first.value_or(n / 2), "--first", 0, n);
  return Property::merges(first, n - first);
}

// Every input reaches every output that matters. Sorting more than k wires takes 3 layers, and more
// than 2k takes 4 (Dobrokhotova-Maikova, Kozachinskiy and Podolskii, ITCS 2023).
std::uint64_t depth_lower_bound(const Property& property, std::uint64_t n, std::uint64_t k) {
  if (property == Property::sorts())
    return std::max<std::uint64_t>(ceil_log(n, k), n > 2 * k ? 4 : n > k ? 3 : 0);
  const bool one_wire =
      property == Property::majority() || property.kind() == Property::Kind::select;
  if (one_wire) return ceil_log(n, k);
  return property == Property::median() ? ceil_log(ceil_div(n, 2 - n % 2), k) : 0;
}

}  // namespace weft
