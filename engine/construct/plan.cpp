#include "engine/construct/plan.hpp"

#include <algorithm>
#include <utility>

#include "engine/construct/catalogue.hpp"
#include "engine/construct/constructions.hpp"
#include "engine/construct/planner/search.hpp"
#include "engine/model/limits.hpp"
#include "engine/model/rewrite.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/json_line.hpp"
#include "engine/support/text.hpp"

namespace weft {
namespace {

// Drawing this many pins takes some milliseconds.
constexpr std::uint64_t most_measured_pins = 1 << 18;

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

bool selects(const Property& property) {
  using enum Property::Kind;
  return property.kind() == median || property.kind() == majority || property.kind() == select ||
         property.kind() == top;
}

bool competes(const Kind& kind, const Property& property, std::uint64_t n) {
  const bool middle =
      property == Property::majority() || (property == Property::median() && n % 2 == 1);
  return kind.role == Kind::majority
             ? middle
             : kind.role == Kind::sorter && (property == Property::sorts() || selects(property));
}

}  // namespace

Plan::Plan(std::string_view kind, const BuildOptions& options, bool compare)
    : Plan(kind, options, compare, nullptr) {}

Plan::Plan(std::string_view kind_name, const BuildOptions& options, bool compare,
           std::shared_ptr<Search> search)
    : kind_(kind_name), options_(options), search_(std::move(search)) {
  const Kind& kind = find_kind(kind_name, options);
  if (kind.role == Kind::circuit)
    fail("{} has no plan: of the circuits, only sub-log-squared has one", kind.name);
  const std::uint64_t n = options.inputs;
  if (n > max_planned_inputs) {
    fail(
        "{} inputs are past the limits: the nearest that works is -n {} to plan, or -n {} to build",
        n, max_planned_inputs, max_inputs);
  }
  if (!options_.arity && kind.default_arity != 0) options_.arity = kind.default_arity;
  if (options_.arity) options_.arity = std::min<std::uint64_t>(*options_.arity, max_planned_inputs);
  if (!search_) search_ = std::make_shared<Search>(options_.arity.value_or(2), options.minimize);

  if (kind.role == Kind::goal) {
    property_ = goal_property(kind.name, options);
  } else {
    add(kind.name, kind.design);
    if (!chosen().design) {
      fail("{} on {} inputs needs wider sorters: the nearest that works is -k {}", kind.name, n,
           chosen().arity);
    }
    property_ = design().property;
    measure(candidates_[0]);
    if (!compare) return;
    // The others are shown at the arity that this one found for itself.
    if (!options_.arity) {
      options_.arity = chosen().arity;
      own_search_ =
          std::exchange(search_, std::make_shared<Search>(*options_.arity, options.minimize));
    }
  }
  for (const Kind& other : kinds()) {
    if (other.name != kind.name && competes(other, property_, n)) add(other.name, other.design);
  }
  if (selects(property_))
    add("multiway-select",
        [&](const Request& request) { return searched_selector(request, property_); });
  if (property_.kind() == Property::Kind::merges) {
    add("odd-even-merge", odd_even_merger);
    add("multiway", searched_merger);
  }
  if (kind.role == Kind::goal) choose();
  for (Candidate& candidate : candidates_) {
    if (compare) measure(candidate);
  }
}

void Plan::add(std::string_view name, const std::function<Design(const Request&)>& construction) {
  Candidate& candidate =
      candidates_.emplace_back(Candidate{.name = std::string(name), .design = {}});
  try {
    Design design = construction({options_, *search_});
    candidate.arity =
        std::max<std::uint64_t>(2, std::min<std::uint64_t>(design.arity, options_.inputs));
    candidate.cost = design.cost();
    if (candidate.arity <= options_.arity.value_or(saturated)) candidate.design = std::move(design);
  } catch (const NeedsArity& needed) {
    candidate.arity = needed.arity;
  }
}

void Plan::choose() {
  std::uint64_t least_depth = saturated;
  for (const Candidate& candidate : candidates_) {
    if (candidate.design) least_depth = std::min(least_depth, candidate.cost.depth);
  }
  std::optional<std::size_t> best;
  for (std::size_t index = 0; index < candidates_.size(); ++index) {
    Candidate& candidate = candidates_[index];
    // Packing never halves a depth, so the much deeper ones need not be drawn.
    const bool hopeless =
        options_.minimize == Minimize::depth && candidate.cost.depth > 2 * least_depth;
    if (!candidate.design || hopeless) continue;
    measure(candidate);
    // A construction that had to be finished by another is no choice of its own.
    if (!candidate.design->remark.empty()) continue;
    if (!best || search_->better(candidate.cost, candidates_[*best].cost)) best = index;
  }
  chosen_ = best.value();
}

std::uint64_t Plan::pins(const Candidate& candidate) const {
  const Cost cost = candidate.design.value().cost();
  return std::min(saturating_multiply(cost.size, candidate.arity),
                  saturating_multiply(cost.depth, options_.inputs));
}

void Plan::measure(Candidate& candidate) const {
  if (!candidate.design || candidate.measured || pins(candidate) > most_measured_pins ||
      options_.inputs > most_measured_pins)
    return;
  candidate.measured = true;
  const Network network = draw(candidate);
  candidate.cost = {network.depth(), network.size()};
}

Network Plan::draw(const Candidate& candidate) const {
  Draft draft(options_.inputs);
  Wires wires = indices(options_.inputs);
  candidate.design.value().draw(draft, wires);
  Network network = std::move(draft).network();
  if (!candidate.measured && !selects(property_)) return network;
  std::vector<bool> needed = needed_comparators(Question(network, property_));
  if (!candidate.measured && property_ == Property::median()) {
    // The two middle wires need no comparator between them, but a planned layer must not vanish.
    const std::vector<bool> lower = needed_comparators(Question(network, Property::majority()));
    const std::size_t last = network.layer_start(network.depth() - 1);
    std::transform(lower.begin() + last, lower.end(), needed.begin() + last, needed.begin() + last,
                   std::logical_or{});
  }
  return filtered(network, needed, candidate.measured);
}

bool Plan::is_depth_exact(const Candidate& candidate) const {
  using enum Property::Kind;
  return candidate.measured ||
         (property_.kind() != select && property_.kind() != top && property_.kind() != merges);
}

// Every input reaches every output that matters. Sorting more than k wires takes 3 layers, and more
// than 2k takes 4 (Dobrokhotova-Maikova, Kozachinskiy and Podolskii, ITCS 2023).
std::uint64_t Plan::depth_lower_bound() const {
  const std::uint64_t n = options_.inputs;
  const std::uint64_t k = options_.arity.value_or(chosen().arity);
  if (property_ == Property::sorts())
    return std::max<std::uint64_t>(ceil_log(n, k), n > 2 * k ? 4 : n > k ? 3 : 0);
  const bool one_wire =
      property_ == Property::majority() || property_.kind() == Property::Kind::select;
  if (one_wire) return ceil_log(n, k);
  return property_ == Property::median() ? ceil_log(ceil_div(n, 2 - n % 2), k) : 0;
}

bool Plan::is_buildable() const {
  return options_.inputs <= max_inputs && pins(chosen()) <= max_pins;
}

Network Plan::build() const {
  if (!is_buildable()) {
    const auto too_large = [&](std::uint64_t n) {
      BuildOptions smaller = options_;
      smaller.inputs = n;
      for (auto* within : {&smaller.rank, &smaller.top, &smaller.first}) {
        if (*within) *within = std::min<std::uint64_t>(**within, n - 1);
      }
      smaller.inputs = round_up(n, smaller.arrays.value_or(1));
      return !Plan(kind_, smaller, false, search_).is_buildable();
    };
    const std::uint64_t largest =
        least_where(1 << 13, std::min(options_.inputs, max_inputs + 1), too_large) - 1;
    fail(
        "{} on {} inputs would have {} comparators, past the limits of {} inputs and {} comparator "
        "wires: the nearest that works is -n {}",
        kind_, options_.inputs, approximately(static_cast<double>(chosen().cost.size)), max_inputs,
        max_pins, largest);
  }
  Network network = draw(chosen());
  network.notes.property = property_;
  JsonLine notes;
  notes.text("kind", kind_)
      .text("built_by", chosen().name)
      .number("n", options_.inputs)
      .number("k", network.arity());
  if (!design().remark.empty()) notes.text("remark", design().remark);
  network.notes.json["construction"] = notes.object();
  return network;
}

}  // namespace weft
