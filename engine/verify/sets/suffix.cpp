// If a network's last layers have the property on all inputs, what comes before them cannot spoil
// it. A tangled start then need not be looked at.
#include "engine/model/rewrite.hpp"
#include "engine/support/integers.hpp"
#include "engine/verify/job.hpp"

#include <algorithm>

namespace weft {
namespace {

// Runs `method` on the layers from `first_layer` on.
Fault check_suffix(Job& job, std::size_t first_layer, const std::function<Fault(Job&)>& method) {
  const Network& network = *job.question.network();
  std::vector<bool> kept(network.layer_start(first_layer), false);
  kept.resize(network.size(), true);
  const Network suffix = filtered(network, kept, false);
  const Question question(suffix, job.question.property());
  Job inner{question, job.options, job.target, job.control};
  Fault fault = method(inner);
  job.inputs_checked += inner.inputs_checked;
  return fault;
}

}  // namespace

bool proved_by_suffix(Job& job, double seconds) {
  const Question& question = job.question;
  // A merger's last layers do not get sorted lists.
  if (question.network() == nullptr || question.property().kind() == Property::Kind::merges ||
      !question.ordered_wires().empty())
    return false;
  const auto fails = [&](std::size_t first_layer) {
    return check_suffix(job, first_layer, glance_at_samples).has_value();
  };
  const std::size_t depth = question.network()->depth();
  if (depth < 2 || fails(1)) return false;

  double left = std::min(seconds / 4, 5.0);
  const StepWatcher budget = [&](const SetsStep& step) {
    left -= step.seconds;
    if (left < 0) throw Undecided{"the suffix is no easier"};
  };
  try {
    return !check_suffix(job, least_where(2, depth, fails) - 1,
                         [&](Job& inner) { return check_by_sets(inner, budget); });
  } catch (const Undecided& undecided) {
    if (undecided.stopped) throw;
    return false;
  }
}

}  // namespace weft
