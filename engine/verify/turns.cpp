#include "engine/verify/turns.hpp"

#include <algorithm>
#include <utility>

#include "engine/lower/lower.hpp"
#include "engine/verify/order/order.hpp"
#include "engine/verify/sat/sat.hpp"

namespace weft {
namespace {

// Thrown through `sets` when another method has the answer.
struct Decided {
  Fault fault;
};

class Turns {
 public:
  Turns(Job& job, std::optional<Formula::Cut> known)
      : job_(job),
        least_useful_(10e-6 * static_cast<double>(estimated_operations(job.question))),
        known_(std::move(known)) {}

  // A step that only checks ends the job or a sorted group. One that collects states is the first
  // of ever longer ones, so `sat` gets more, unless the end is in sight.
  void before_step(const SetsStep& step) {
    if (step.seconds > 0.002 && !known_ && !std::exchange(has_sampled_, true)) sample();
    owed_ += step.collects ? 40 * step.seconds : step.seconds / 2;
    owed_ = std::min(owed_, step.seconds_to_finish / 2);
    if (owed_ >= least_useful_ + 0.02 && refusal_.empty()) {
      try {
        take_turn(step.groups, std::exchange(owed_, 0));
      } catch (const Undecided& undecided) {
        if (undecided.stopped) throw;
        refusal_ = undecided.reason;
        sat_.reset();
      }
    }
    job_.method = Method::sets;
    job_.control.set_progress(Method::sets, 0, 0);
  }

  [[noreturn]] void after_sets_gave_up(const std::string& reason) {
    before_step({nullptr, forever, forever});
    throw Undecided{reason + "; " + refusal_ + "; try --method random to look for faults"};
  }

 private:
  void sample() {
    const std::uint64_t checked = std::exchange(job_.inputs_checked, 0);
    if (Fault fault = glance_at_samples(job_)) throw Decided{std::move(fault)};
    job_.inputs_checked = checked;
  }

  void take_turn(const Groups* groups, double seconds) {
    if (!known_) {
      known_.emplace();
      const auto findings = unless_undecided([&] { return try_order(job_, /*helped=*/false); });
      if (findings && !*findings) throw Decided{};
    }
    if (!sat_ && proved_by_suffix(job_, seconds)) throw Decided{};
    job_.method = Method::sat;
    if (!sat_) {
      const Formula::Cut sorted =
          groups != nullptr ? known_order(*groups, *job_.question.network()) : Formula::Cut();
      const auto reach = [](const Formula::Cut& cut) {
        return std::ranges::count(cut.is_before, true);
      };
      sat_.emplace(job_, known_ && reach(*known_) > reach(sorted) ? *known_ : sorted);
    }
    if (std::optional<Fault> fault = sat_->run(seconds)) throw Decided{std::move(*fault)};
  }

  Job& job_;
  // Loading the formula and a first few conflicts take about this many seconds.
  const double least_useful_;
  std::optional<Formula::Cut> known_;
  bool has_sampled_ = false;
  double owed_ = 0;
  std::optional<SatSearch> sat_;
  std::string refusal_;
};

}  // namespace

Fault take_turns(Job& job, std::optional<Formula::Cut> known) {
  job.inputs_checked = 0;
  job.control.set_progress(Method::sets, 0, 0);
  Turns turns(job, std::move(known));
  try {
    try {
      return check_by_sets(job, std::bind_front(&Turns::before_step, &turns));
    } catch (const Undecided& undecided) {
      if (undecided.stopped) throw;
      turns.after_sets_gave_up(undecided.reason);
    }
  } catch (Decided& decided) {
    return std::move(decided.fault);
  }
}

}  // namespace weft
