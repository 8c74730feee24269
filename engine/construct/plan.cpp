#include "engine/construct/plan.hpp"

#include <algorithm>
#include <utility>

#include "engine/construct/catalogue.hpp"
#include "engine/construct/constructions.hpp"
#include "engine/construct/known/derive.hpp"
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
// From here on, a few wide sorters do better than the catalogue's narrow ones.
constexpr std::uint64_t arity_past_catalogue = 16;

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

Plan::Plan(std::string_view kind, const BuildOptions& options, bool compare,
           const Catalogue& catalogue)
    : Plan(kind, options, compare, catalogue, nullptr, nullptr) {}

Plan::Plan(std::string_view kind_name, const BuildOptions& options, bool compare,
           const Catalogue& catalogue, std::shared_ptr<Search> search,
           std::shared_ptr<Search> known_search)
    : kind_(kind_name),
      options_(options),
      catalogue_(&catalogue),
      search_(std::move(search)),
      known_search_(std::move(known_search)) {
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
  if (kind.role != Kind::lemma) add_from_catalogue();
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

// These come last, so that a tie goes to a construction with a name.
void Plan::add_from_catalogue() {
  const std::uint64_t n = options_.inputs, k = options_.arity.value_or(2);
  if (n <= k || k >= arity_past_catalogue || catalogue_->entries().empty()) return;
  // In AND and OR gates a wide sorter costs by its width, which the entries do not mind.
  if (k > 2 && options_.gates == Gates::and_or) return;
  const std::size_t first = candidates_.size();
  if (!known_search_) known_search_ = std::make_shared<Search>(k, options_.minimize, catalogue_);
  const Request request{options_, *known_search_};
  if (const std::optional<Design> whole = from_entry(*catalogue_, request, property_))
    add("catalogue", [&](const Request&) { return *whole; });
  const bool merges = property_.kind() == Property::Kind::merges;
  if (k > 2 || !merges) {
    add("catalogue-parts", [&](const Request&) {
      if (k == 2) return merged_entries(*catalogue_, n, options_.minimize, selects(property_));
      if (merges) return searched_merger(request);
      return selects(property_) ? searched_selector(request, property_) : searched_sorter(request);
    });
  }
  for (Candidate& candidate : std::span(candidates_).subspan(first))
    candidate.from_catalogue = true;
}

// An unmeasured network may be better than its bounds, above all once it is pruned. So the
// catalogue replaces one only by a gain that outweighs that.
bool Plan::is_sure_gain(const Candidate& candidate, const Candidate& held) const {
  if (held.measured || held.from_catalogue) return true;
  if (!is_depth_exact(held)) return false;
  if (options_.minimize == Minimize::depth && candidate.cost.depth < held.cost.depth) return true;
  // Sizes in pairs are exact. Others count ragged blocks as whole ones.
  return property_ == Property::sorts() &&
         (held.arity == 2 || candidate.cost.size < held.cost.size - held.cost.size / 8);
}

void Plan::choose() {
  std::uint64_t least_depth = saturated;
  for (const Candidate& candidate : candidates_) {
    if (candidate.design && !candidate.from_catalogue)
      least_depth = std::min(least_depth, candidate.cost.depth);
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
    if (candidate.from_catalogue && !is_sure_gain(candidate, candidates_[best.value()])) continue;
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
  // A part with fewer wires than its entry may leave one of the entry's layers empty.
  if (candidate.from_catalogue && candidate.arity > 2) return candidate.measured;
  return candidate.measured ||
         (property_.kind() != select && property_.kind() != top && property_.kind() != merges);
}

std::uint64_t Plan::depth_lower_bound() const {
  return weft::depth_lower_bound(property_, options_.inputs,
                                 options_.arity.value_or(chosen().arity));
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
      return !Plan(kind_, smaller, false, *catalogue_, search_, known_search_).is_buildable();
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
