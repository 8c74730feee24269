// Picks a method, and turns what it finds into a verdict.
#include "weft/verify.hpp"

#include <array>
#include <new>

#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"
#include "engine/verify/job.hpp"

namespace weft {
namespace {

struct NamedMethod {
  std::string_view name;
  Method method;
};
constexpr std::array<NamedMethod, 4> methods{{{"auto", Method::automatic},
                                              {"exhaustive", Method::exhaustive},
                                              {"sets", Method::sets},
                                              {"random", Method::random}}};

Fault check_automatically(Job& job) {
  // Up to here, all the inputs take less time than any cleverness.
  constexpr std::size_t few_inputs = 21;
  if (job.question.inputs() <= few_inputs) return check_exhaustively(job);
  if (Fault fault = check_samples(job, 8192)) return fault;
  job.inputs_checked = 0;
  return check_by_sets(job);
}

Fault check(Job& job) {
  switch (job.options.method) {
    case Method::exhaustive:
      return check_exhaustively(job);
    case Method::sets:
      return check_by_sets(job);
    case Method::random:
      return check_samples(job, job.options.samples);
    default:
      return check_automatically(job);
  }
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
  Control control(options, options.time_limit.value_or(0));
  Job job{question, options, target, control};
  Verdict verdict;
  try {
    if (const Fault fault = check(job)) {
      verdict.counterexample = replay(question, *fault);
      verdict.outcome = Outcome::refuted;
    } else if (job.method == Method::random) {
      verdict.reason = "no fault in the samples, which proves nothing";
    } else {
      verdict.outcome = Outcome::proved;
    }
  } catch (const Undecided& undecided) {
    verdict.reason = undecided.reason;
    verdict.finished = false;
  } catch (const std::bad_alloc&) {
    verdict.reason = "out of memory";
    verdict.finished = false;
  }
  verdict.property = question.property();
  verdict.method = job.method;
  verdict.inputs_checked = job.inputs_checked;
  verdict.seconds = control.seconds();
  return verdict;
}

Verdict verify(const Network& network, std::optional<Property> property,
               const VerifyOptions& options) {
  return verify(Question(network, property), options, kernels::default_target());
}

Verdict verify(const Circuit& circuit, std::optional<Property> property,
               const VerifyOptions& options) {
  return verify(Question(circuit, property), options, kernels::default_target());
}

}  // namespace weft
