#include "engine/verify/sat/sat.hpp"

#include <algorithm>

#include "engine/lower/lower.hpp"
#include "engine/verify/sets/groups.hpp"
#include "weft/error.hpp"

namespace weft {
namespace {

// A variable with its clauses and watches takes some 500 bytes, and simplifying them as much again.
std::uint64_t bytes_of_formula(const Question& question) {
  std::uint64_t operations = operations_in_pairs(question);
  if (question.circuit() != nullptr) operations += operations_in_pairs(question.inputs());
  return 1000 * operations;
}

}  // namespace

// A solver takes long to find that a group is sorted, so it is told. Telling it the order within
// small or unsorted groups only disturbs its own search.
Formula::Cut known_order(const Groups& groups, const Network& network) {
  constexpr std::size_t least_wires = 8;
  Formula::Cut cut;
  for (const StateSet* set : groups.factors()) {
    const std::vector<Wire>& wires = set->wires();
    if (!set->is_chain() || wires.size() < least_wires) continue;
    for (std::size_t i = 1; i < wires.size(); ++i) cut.ordered.emplace_back(wires[i - 1], wires[i]);
  }
  if (cut.ordered.empty()) return cut;
  cut.is_before.assign(network.size(), true);
  for (const std::uint32_t index : groups.remaining()) cut.is_before[index] = false;
  return cut;
}

SatSearch::SatSearch(Job& job, Formula::Cut known) : job_(job), cut_(std::move(known)) {
  if (bytes_of_formula(job.question) > job.memory()) {
    throw Undecided{"the formula for sat would pass the memory budget (see --memory)"};
  }
  load(true);
}

void SatSearch::load(bool strict) {
  strict_ = strict;
  solver_.reset();
  std::optional<Formula> formula;
  try {
    formula.emplace(job_.question, strict, cut_, job_.control.poller());
  } catch (const Error& too_large) {
    throw Undecided{too_large.what()};
  }
  solver_.emplace(*formula, job_.control,
                  job_.memory() - bytes_of_formula(job_.question) + Job::allowance / 2);
}

std::optional<Fault> SatSearch::run(double seconds) {
  job_.control.set_progress(Method::sat, 0, 0);
  std::optional<Fault> fault = solver_.value().run(job_.question.inputs(), seconds);
  const Fault& input = fault.value_or(Fault());
  if (!input || !strict_ || breaks(job_.question, *input)) return fault;
  load(false);
  return run(seconds);
}

Fault check_by_sat(Job& job) {
  job.method = Method::sat;
  return SatSearch(job, {}).run(forever).value();
}

}  // namespace weft
