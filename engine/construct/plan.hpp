// Sets the constructions side by side for one request, and picks among them.
#pragma once

#include <memory>
#include <optional>

#include "engine/construct/design.hpp"
#include "engine/construct/known/entries.hpp"

namespace weft {

/// Planning works past what can be built.
inline constexpr std::uint64_t max_planned_inputs = std::uint64_t{1} << 32;

struct Candidate {
  std::string name;
  /// Nothing if the construction needs a larger arity.
  std::optional<Design> design;
  std::uint64_t arity = 0;
  Cost cost{};
  /// Small networks are drawn, pruned and packed to find their cost. Larger ones are built in the
  /// layers that arithmetic gave them, and their size is an upper bound.
  bool measured = false;
  bool from_catalogue = false;
};

/// What a kind that the planner picks for is to do. Throws where an option does not fit.
Property goal_property(std::string_view goal, const BuildOptions& options);

/// No network of k-sorters with the property is shallower.
std::uint64_t depth_lower_bound(const Property& property, std::uint64_t n, std::uint64_t k);

class Plan {
 public:
  /// With `compare`, it also costs the constructions that `build` would not look at.
  Plan(std::string_view kind, const BuildOptions& options, bool compare,
       const Catalogue& catalogue = Catalogue::built_in());

  const std::vector<Candidate>& candidates() const { return candidates_; }
  const Candidate& chosen() const { return candidates_[chosen_]; }
  const Design& design() const { return chosen().design.value(); }
  const Property& property() const { return property_; }
  /// Pruning may empty some layers of a large network that selects far from the middle.
  bool is_depth_exact(const Candidate& candidate) const;
  /// No network of the chosen arity with the property is shallower.
  std::uint64_t depth_lower_bound() const;

  /// Throws, naming the largest n that works, if the network would be past the limits.
  Network build() const;
  /// Without notes, and without a look at the limits.
  Network draw(const Candidate& candidate) const;

 private:
  Plan(std::string_view kind, const BuildOptions& options, bool compare, const Catalogue& catalogue,
       std::shared_ptr<Search> search, std::shared_ptr<Search> known_search);
  void add(std::string_view name, const std::function<Design(const Request&)>& construction);
  void add_from_catalogue();
  void measure(Candidate& candidate) const;
  void choose();
  std::uint64_t pins(const Candidate& candidate) const;
  bool is_sure_gain(const Candidate& candidate, const Candidate& held) const;
  bool is_buildable() const;

  std::string kind_;
  BuildOptions options_;
  const Catalogue* catalogue_;
  // These hold the recipes that the designs refer to.
  std::shared_ptr<Search> search_;
  std::shared_ptr<Search> own_search_;
  std::shared_ptr<Search> known_search_;
  Property property_ = Property::sorts();
  std::vector<Candidate> candidates_;
  std::size_t chosen_ = 0;
};

}  // namespace weft
