// What every verification method is given, and the methods themselves.
#pragma once

#include <optional>

#include "engine/model/evaluate.hpp"
#include "engine/model/question.hpp"
#include "engine/verify/control.hpp"
#include "kernels/cpu.hpp"

namespace weft {

class Journal;
class Groups;

struct Job {
  const Question& question;
  const VerifyOptions& options;
  kernels::Target target;
  Control& control;
  /// Methods keep these two up to date, so that they are right when Undecided is thrown.
  Method method = Method::automatic;
  std::uint64_t inputs_checked = 0;
  /// Where the job's main sweep keeps its place.
  Journal* journal = nullptr;
  bool in_main_sweep = false;
};

/// A method returns an input that breaks the property, or nothing if it ran to its end without
/// finding one. In every other case it throws Undecided.
using Fault = std::optional<Bits>;

Fault check_exhaustively(Job& job);
Fault check_by_sat(Job& job);
Fault check_automatically(Job& job);

/// Told of each step of `sets` before it is taken: the seconds that it should take, and whether
/// it only checks states, so that it adds none. `groups` is null for a circuit. It may throw.
using StepWatcher = std::function<void(const Groups* groups, double seconds, bool only_checks)>;
Fault check_by_sets(Job& job, const StepWatcher& watcher = {});

Fault check_samples(Job& job);
/// A few samples, outside the journal.
Fault glance_at_samples(Job& job);

/// Whether `sets` proves, in about `seconds`, that the network's last layers do the job alone.
bool proved_by_suffix(Job& job, double seconds);

/// `verify`, on a chosen ISA and back end.
Verdict verify(const Question& question, const VerifyOptions& options, kernels::Target target);

}  // namespace weft
