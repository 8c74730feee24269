// Picks a method, and turns what it finds into a verdict.
#include "weft/verify.hpp"

#include <algorithm>
#include <array>
#include <new>
#include <stdexcept>

#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"
#include "engine/verify/designer/hint.hpp"
#include "engine/verify/job.hpp"
#include "engine/verify/massive/journal.hpp"
#include "engine/verify/shrink.hpp"

namespace weft {
namespace {

struct NamedMethod {
  std::string_view name;
  Method method;
};
constexpr std::array<NamedMethod, 7> methods{{{"auto", Method::automatic},
                                              {"exhaustive", Method::exhaustive},
                                              {"sets", Method::sets},
                                              {"sat", Method::sat},
                                              {"random", Method::random},
                                              {"order", Method::order},
                                              {"bdd", Method::bdd}}};

Fault check(Job& job) {
  switch (job.options.method) {
    case Method::exhaustive:
      return check_exhaustively(job);
    case Method::sets:
      return check_by_sets(job);
    case Method::random:
      return check_samples(job);
    case Method::sat:
      return check_by_sat(job);
    case Method::order:
      return check_by_order(job);
    case Method::bdd:
      return check_by_bdd(job);
    default:
      return check_automatically(job);
  }
}

std::string coverage(const Job& job) {
  if (!job.in_main_sweep) return fmt::format(" in {}, with no fault found", name(job.method));
  return fmt::format(" in {}, with no fault in {} of {} {}", name(job.method),
                     approximately(job.control.done()), approximately(job.control.total()),
                     job.method == Method::sets ? "states" : "inputs");
}

std::string advice(const Job& job, const Undecided& undecided) {
  const VerifyOptions& options = job.options;
  if (!undecided.stopped)
    return options.method == Method::automatic ? "" : "; try another --method";
  if (!options.checkpoint.empty()) {
    return job.in_main_sweep
               ? "; the same command resumes from the checkpoint"
               : "; the part that a checkpoint keeps had not begun, so allow more time";
  }
  return "; try a longer --time-limit (0 is none), --checkpoint or --shard, or --method random to "
         "look for faults";
}

Counterexample replay(const Question& question, const Bits& input) {
  Counterexample example{input, evaluate(question, input), {}};
  example.wrong_outputs = wrong_outputs(question, input, example.output);
  if (example.wrong_outputs.empty()) {
    throw std::logic_error("the scalar evaluator does not confirm the counterexample " + input);
  }
  return example;
}

}  // namespace

std::string_view name(Method method) {
  return std::ranges::find(methods, method, &NamedMethod::method)->name;
}

std::string_view name(Outcome outcome) {
  return outcome == Outcome::proved    ? "proved"
         : outcome == Outcome::refuted ? "refuted"
                                       : "unrefuted";
}

Method parse_method(std::string_view text) { return find_named(methods, "method", text).method; }

Verdict verify(const Question& question, const VerifyOptions& options, kernels::Target target) {
  if (options.samples == 0) fail("the number of samples must be at least 1");
  if (!(options.time_limit.value_or(0) >= 0)) fail("the time limit must be 0 or more seconds");
  Control control(options);
  std::optional<Journal> journal;
  if (!options.checkpoint.empty() || options.shards != 0) journal.emplace(question, options);
  Job job{.question = question,
          .options = options,
          .target = target,
          .control = control,
          .journal = journal ? &*journal : nullptr};
  Verdict verdict;
  try {
    if (const Fault fault = check(job)) {
      verdict.counterexample = replay(question, shrink(question, *fault, control));
      verdict.outcome = Outcome::refuted;
    } else if (options.shards > 1) {
      verdict.reason = fmt::format("no fault in shard {}/{}: weft merge joins the shards",
                                   options.shard, options.shards);
    } else if (job.method == Method::random) {
      verdict.reason = "no fault in the samples, which proves nothing";
    } else {
      verdict.outcome = Outcome::proved;
    }
  } catch (const Undecided& undecided) {
    if (journal && !job.in_main_sweep) journal->recall(job);
    verdict.reason =
        undecided.reason + (undecided.stopped ? coverage(job) : "") + advice(job, undecided);
    verdict.finished = false;
  } catch (const std::bad_alloc&) {
    verdict.reason = "out of memory";
    verdict.finished = false;
  }
  verdict.property = question.property();
  verdict.method = job.method;
  verdict.inputs_checked =
      job.method == Method::sat || job.method == Method::order || job.method == Method::bdd
          ? 0
          : job.inputs_checked;
  verdict.seconds = control.seconds();
  if (journal) verdict.shard_record = journal->end(verdict);
  return verdict;
}

Verdict verify(const Network& network, std::optional<Property> property,
               const VerifyOptions& options) {
  const Question question(network, property);
  Verdict verdict = verify(question, options, kernels::default_target());
  verdict.assumptions = network.notes.assumptions;
  if (verdict.outcome == Outcome::refuted && options.shards == 0)
    verdict.holds_instead = what_holds_instead(question, options, verdict.seconds);
  return verdict;
}

Verdict verify(const Circuit& circuit, std::optional<Property> property,
               const VerifyOptions& options) {
  Verdict verdict = verify(Question(circuit, property), options, kernels::default_target());
  verdict.assumptions = circuit.notes.assumptions;
  return verdict;
}

}  // namespace weft
