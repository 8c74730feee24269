// A construction answers a request with a Design: what the network would cost, found by
// arithmetic alone, and a function that draws it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "engine/construct/draft.hpp"
#include "engine/support/integers.hpp"
#include "weft/build.hpp"
#include "weft/error.hpp"

namespace weft {

struct Cost {
  std::uint64_t depth = 0;
  /// An upper bound: ragged blocks may come out empty.
  std::uint64_t size = 0;

  /// One after the other.
  Cost operator+(Cost next) const { return {depth + next.depth, saturating_add(size, next.size)}; }
  /// Side by side.
  Cost operator*(std::uint64_t copies) const {
    return {copies == 0 ? 0 : depth, saturating_multiply(size, copies)};
  }
};

/// One layer of that many sorters.
inline Cost layer_of(std::uint64_t sorters) { return Cost{1, 1} * sorters; }

inline Cost beside(Cost a, Cost b) {
  return {std::max(a.depth, b.depth), saturating_add(a.size, b.size)};
}

inline std::uint64_t measure_of(Cost cost, Minimize goal) {
  return goal == Minimize::depth ? cost.depth : cost.size;
}

/// Whether `a` is strictly the better for `goal`, with the other measure breaking ties.
inline bool is_better(Cost a, Cost b, Minimize goal) {
  return goal == Minimize::depth ? std::pair(a.depth, a.size) < std::pair(b.depth, b.size)
                                 : std::pair(a.size, a.depth) < std::pair(b.size, b.depth);
}

/// For recursions on two sizes, which meet only a few different pairs at each level.
class CostMemo {
 public:
  Cost get(std::uint64_t a, std::uint64_t b, const std::function<Cost()>& compute) {
    if (const auto found = known_.find({a, b}); found != known_.end()) return found->second;
    return known_[{a, b}] = compute();
  }

 private:
  std::map<std::pair<std::uint64_t, std::uint64_t>, Cost> known_;
};

struct Step {
  std::string what;
  Cost cost;
  /// What is known of the wires afterwards.
  std::string bound;
};

struct Design {
  /// No comparator is wider.
  std::uint64_t arity = 2;
  Property property = Property::sorts();
  std::vector<Step> steps{};
  /// Draws onto the wires 0, 1, ..., n - 1.
  std::function<void(Draft&, Wires&)> draw = [](Draft&, Wires&) {};
  /// For the user: what the construction guarantees, or which other step had to finish it.
  std::string remark{};

  Cost cost() const {
    Cost total;
    for (const Step& step : steps) total = total + step.cost;
    return total;
  }
};

/// Makes `design` go on with `next`, on the wires as it leaves them.
inline void append(Design& design, const Design& next) {
  design.arity = std::max(design.arity, next.arity);
  design.steps.insert(design.steps.end(), next.steps.begin(), next.steps.end());
  design.draw = [first = design.draw, second = next.draw](Draft& draft, Wires& wires) {
    first(draft, wires);
    second(draft, wires);
  };
}

class Search;

struct Request {
  BuildOptions options;
  /// The planner, for options.arity.
  Search& search;

  std::uint64_t n() const { return options.inputs; }
  std::uint64_t k() const { return options.arity.value_or(2); }
};

/// Thrown by a construction that cannot work with the arity that was asked for.
class NeedsArity : public Error {
 public:
  explicit NeedsArity(std::uint64_t least) : Error("the arity is too small"), arity(least) {}
  std::uint64_t arity;
};

}  // namespace weft
