// First some thousands of random inputs, to find a fault early. Then the methods whose time grows
// gently with the size, and last `sets` and `sat` in turns. Only the wiring decides.
//
// The cost of each step of `sets` is known beforehand and that of `sat` is not. So before a long
// step, `sat` gets time in proportion to it: whichever method is the right one, a bounded multiple
// of its time goes to the other.
#include <algorithm>
#include <limits>
#include <utility>

#include "engine/lower/lower.hpp"
#include "engine/verify/bdd/bdd.hpp"
#include "engine/verify/circuits/as_network.hpp"
#include "engine/verify/circuits/collapse.hpp"
#include "engine/verify/circuits/tallies.hpp"
#include "engine/verify/order/order.hpp"
#include "engine/verify/sat/sat.hpp"

namespace weft {
namespace {

constexpr double forever = std::numeric_limits<double>::infinity();

// Thrown through `sets` when another method has the answer.
struct Decided {
  Fault fault;
};

// Nothing where the method gives up, unless the whole job must stop.
template <class Attempt>
auto unless_undecided(Attempt attempt) -> std::optional<decltype(attempt())> {
  try {
    return attempt();
  } catch (const Undecided& undecided) {
    if (undecided.stopped) throw;
    return std::nullopt;
  }
}

class Turns {
 public:
  /// `order` gets one turn if there is no `known` order yet.
  Turns(Job& job, std::optional<Formula::Cut> known)
      : job_(job),
        least_useful_(10e-6 * static_cast<double>(estimated_operations(job.question))),
        known_(std::move(known)) {}

  // A step that only checks ends the job or a sorted group. One that collects states is the first
  // of ever longer ones, so `sat` gets more, unless the end is in sight.
  void before_step(const SetsStep& step) {
    owed_ += step.collects ? 40 * step.seconds : step.seconds / 2;
    owed_ = std::min(owed_, step.seconds_to_finish / 2);
    if (owed_ >= least_useful_ + 0.02 && refusal_.empty()) {
      try {
        take_turn(step.groups, std::exchange(owed_, 0));
      } catch (const Undecided& undecided) {
        if (undecided.stopped) throw;
        refusal_ = undecided.reason;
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
  double owed_ = 0;
  std::optional<SatSearch> sat_;
  std::string refusal_;
};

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

Fault prove_network(Job& job) {
  // Up to here, `sets` is usually done before `order` would be.
  if (job.question.inputs() <= 64) return take_turns(job, std::nullopt);
  auto tried = unless_undecided([&] { return try_order(job, /*helped=*/true); });
  if (!tried) return take_turns(job, Formula::Cut());
  std::optional<OrderFindings>& findings = *tried;
  if (!findings) return std::nullopt;
  return job.on(job.question.about_network(findings->network),
                [&](Job& simpler) { return take_turns(simpler, std::move(findings->cut)); });
}

Fault prove_circuit(Job& job) {
  const Circuit& circuit = *job.question.circuit();
  // Each try takes a small share of the time in which all the inputs could be streamed.
  const double streaming = seconds_to_stream_circuit(job.question);
  // A huge circuit on few inputs is streamed before it could even be simplified.
  const double simplifying = 3e-6 * static_cast<double>(estimated_operations(job.question));
  if (streaming < std::max(0.01, simplifying)) return take_turns(job, Formula::Cut());
  if (auto fault = check_as_network(job, circuit, prove_network)) return *fault;
  if (auto fault = check_by_tallies(job, circuit, std::min(streaming / 8, 0.1))) return *fault;
  const Circuit smaller = collapsed(circuit, job.control.poller());
  if (auto fault = check_as_network(job, smaller, prove_network)) return *fault;
  return job.on(Question(smaller, job.question.property()), [&](Job& own) {
    const double seconds =
        std::min(seconds_to_stream_circuit(own.question), job.control.seconds_left());
    if (auto fault = check_by_tallies(own, smaller, std::min(seconds / 8, 3.0))) return *fault;
    if (auto fault = unless_undecided([&] { return check_by_diagrams(own, seconds / 2); }))
      return *fault;
    return take_turns(own, Formula::Cut());
  });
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
  return job.question.network() != nullptr ? prove_network(job) : prove_circuit(job);
}

}  // namespace weft
