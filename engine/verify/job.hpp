// What every verification method is given, and the methods themselves.
#pragma once

#include <optional>
#include <utility>

#include "engine/model/evaluate.hpp"
#include "engine/model/question.hpp"
#include "engine/support/integers.hpp"
#include "engine/support/resources.hpp"
#include "engine/verify/control.hpp"
#include "kernels/cpu.hpp"

namespace weft {

class Journal;
class Groups;

/// A method returns an input that breaks the property, or nothing if it ran to its end without
/// finding one. In every other case it throws Undecided.
using Fault = std::optional<Bits>;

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

  /// Runs a method on a question with the same answer, and counts its work as this job's.
  Fault on(const Question& other, const std::function<Fault(Job&)>& check);
  void take_over(const Job& inner);

  /// The memory budget, cut to what a container allows. Shards and checkpoints must make the same
  /// choices on every machine, so with a journal it is the budget as given.
  std::uint64_t memory() const {
    return journal != nullptr ? options.memory : std::min(options.memory, memory_at_hand());
  }
  /// Tables that grow with the model get this much even from the smallest budget.
  static constexpr std::uint64_t allowance = 8 << 20;
  bool has_room_for(std::uint64_t tables) const {
    return tables <= allowance || tables - allowance <= memory();
  }
  /// Throws Undecided if there is none. A checkpoint or a shard goes on as it was begun.
  void need_room_for(std::uint64_t tables, std::string_view what) const;
  /// What is left of the budget beside such tables.
  std::uint64_t memory_beside(std::uint64_t tables) const {
    return memory() - std::min(memory(), std::max(tables, allowance) - allowance);
  }
  /// The rest of a container's memory is for the model, the kernels and the threads.
  static std::uint64_t memory_at_hand() { return resource_limits().bytes.value_or(saturated) / 2; }
};

/// The memory that it takes to make a kernel of so many operations, and run it on the job's
/// threads.
std::uint64_t bytes_to_compile(const Job& job, std::uint64_t operations);
/// And to hold the job's circuit in other forms.
std::uint64_t bytes_to_rewrite(const Question& question);

Fault check_exhaustively(Job& job);
Fault check_by_sat(Job& job);
Fault check_by_order(Job& job);
Fault check_by_bdd(Job& job);
Fault check_automatically(Job& job);

/// A step that `sets` is about to take.
struct SetsStep {
  const Groups* groups;  // null for a circuit
  double seconds;
  double seconds_to_finish;  // at worst: by streaming all the states from here
  bool collects = false;     // otherwise it only checks states, and adds none
};
/// Told of each step before it is taken. It may throw.
using StepWatcher = std::function<void(const SetsStep&)>;
Fault check_by_sets(Job& job, const StepWatcher& watcher = {});

/// By the fixed model of cost that `sets` has.
double seconds_to_stream_circuit(const Question& question);

Fault check_samples(Job& job);
/// A few samples, outside the journal; none if the kernel would pass the memory budget.
Fault glance_at_samples(Job& job);

/// Whether `sets` proves, in about `seconds`, that the network's last layers do the job alone.
bool proved_by_suffix(Job& job, double seconds);

/// `verify`, on a chosen ISA and back end.
Verdict verify(const Question& question, const VerifyOptions& options, kernels::Target target);

}  // namespace weft
