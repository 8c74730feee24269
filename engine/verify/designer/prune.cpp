// Cheapest first: what the wiring shows to be unneeded, what never swaps, and then each comparator
// without which the network can still be proved.
#include "engine/model/rewrite.hpp"
#include "engine/verify/job.hpp"

#include <stdexcept>

namespace weft {
namespace {

Network without(const Network& network, std::span<const std::size_t> comparators) {
  std::vector<bool> keep(network.size(), true);
  for (const std::size_t index : comparators) keep[index] = false;
  return filtered(network, keep, false);
}

// Returns whether every comparator that is left was shown to be needed.
bool remove_one_by_one(Network& network, const Property& property, Control& control) {
  for (;;) {
    const std::size_t before = network.size();
    bool all_needed = true;
    for (std::size_t index = before; index-- > 0;) {
      Network smaller = without(network, {&index, 1});
      const Outcome outcome =
          verify(Question(smaller, property), control.inner_options(), kernels::default_target())
              .outcome;
      if (outcome == Outcome::proved) network = std::move(smaller);
      all_needed = all_needed && outcome == Outcome::refuted;
    }
    if (network.size() == before) return all_needed;
  }
}

}  // namespace

Pruned prune(const Network& network, std::optional<Property> property,
             const VerifyOptions& options) {
  Pruned result{network, verify(network, property, options)};
  if (result.verdict.outcome != Outcome::proved) return result;
  const Property& proved = result.verdict.property;

  Network smaller = filtered(network, needed_comparators(Question(network, proved)), false);
  Control control(options);
  try {
    smaller = without(smaller, find_redundant(smaller, proved, control.inner_options()).redundant);
    result.minimal = remove_one_by_one(smaller, proved, control);
  } catch (const Undecided&) {  // NOLINT(bugprone-empty-catch): what was removed so far stands
  }
  Network packed = filtered(smaller, std::vector(smaller.size(), true), true);
  if (packed.depth() < smaller.depth()) smaller = std::move(packed);
  smaller.notes.property = proved;

  const Verdict verdict = verify(smaller, proved, options);
  if (verdict.outcome == Outcome::refuted) throw std::logic_error("pruning broke the network");
  if (verdict.outcome != Outcome::proved) return {network, result.verdict};
  return {std::move(smaller), verdict, result.minimal};
}

}  // namespace weft
