// A glance at samples, then `sets` and `sat` in turns. The cost of each step of `sets` is known
// beforehand and that of `sat` is not. So before a long step, `sat` gets time in proportion to it:
// whichever method is the right one, a bounded multiple of its time goes to the other.
#include <algorithm>
#include <limits>
#include <utility>

#include "engine/lower/lower.hpp"
#include "engine/verify/sat/sat.hpp"

namespace weft {
namespace {

// Thrown through `sets` when `sat` has the answer.
struct Decided {
  Fault fault;
};

class Turns {
 public:
  explicit Turns(Job& job)
      : job_(job), least_useful_(10e-6 * static_cast<double>(estimated_operations(job.question))) {}

  // A step that only checks ends the job or a sorted group. One that collects states is the first
  // of ever longer ones, so `sat` gets more, unless the end is in sight.
  void before_step(const SetsStep& step) {
    owed_ += step.collects ? 40 * step.seconds : step.seconds / 2;
    owed_ = std::min(owed_, step.seconds_to_finish / 2);
    if (owed_ < least_useful_ + 0.02 || !refusal_.empty()) return;
    try {
      take_turn(step.groups, std::exchange(owed_, 0));
    } catch (const Undecided& undecided) {
      if (undecided.stopped) throw;
      refusal_ = undecided.reason;
    }
    job_.method = Method::sets;
    job_.control.set_progress(Method::sets, 0, 0);
  }

  [[noreturn]] void after_sets_gave_up(const std::string& reason) {
    constexpr double forever = std::numeric_limits<double>::infinity();
    before_step({nullptr, forever, forever});
    throw Undecided{reason + "; " + refusal_ + "; try --method random to look for faults"};
  }

 private:
  void take_turn(const Groups* groups, double seconds) {
    if (!sat_ && proved_by_suffix(job_, seconds)) throw Decided{};
    job_.method = Method::sat;
    if (!sat_) sat_.emplace(job_, groups);
    if (std::optional<Fault> fault = sat_->run(seconds)) throw Decided{std::move(*fault)};
  }

  Job& job_;
  // Loading the formula and a first few conflicts take about this many seconds.
  const double least_useful_;
  double owed_ = 0;
  std::optional<SatSearch> sat_;
  std::string refusal_;
};

Fault take_turns(Job& job) {
  Turns turns(job);
  try {
    return check_by_sets(job, std::bind_front(&Turns::before_step, &turns));
  } catch (const Undecided& undecided) {
    if (undecided.stopped) throw;
    turns.after_sets_gave_up(undecided.reason);
  }
}

}  // namespace

Fault check_automatically(Job& job) {
  // Up to here, all the inputs take less time than any cleverness.
  constexpr std::size_t few_inputs = 21;
  if (job.question.inputs() <= few_inputs && estimated_operations(job.question) < 10'000)
    return check_exhaustively(job);
  if (Fault fault = glance_at_samples(job)) return fault;
  job.inputs_checked = 0;
  job.control.set_progress(Method::sets, 0, 0);
  // Only sweeps can be sharded and resumed.
  if (job.journal != nullptr) return check_by_sets(job);
  try {
    return take_turns(job);
  } catch (Decided& decided) {
    return std::move(decided.fault);
  }
}

}  // namespace weft
