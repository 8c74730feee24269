#include "engine/cells/judge.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "engine/cells/lift.hpp"
#include "engine/cells/model.hpp"
#include "engine/cells/whole.hpp"
#include "engine/support/integers.hpp"
#include "engine/verify/job.hpp"

namespace weft::cells {
namespace {

Verdict by_engine(const Question& question, const words::Limits& limits) {
  return verify(question, limits.control.inner_options(), kernels::default_target());
}

// Where a value goes into several comparators, each result is a threshold circuit of its own.
// Results in any order lie between their least and their greatest, which says all only of two.
std::optional<Verdict> by_circuits(const Lattice& lattice, const Expectation& expected,
                                   const words::Limits& limits) {
  if (expected.property.kind() == Property::Kind::merges ||
      (expected.in_any_order && expected.count > 2))
    return std::nullopt;
  const bool descends = expected.property == Property::sorts_descending();
  Verdict verdict;
  for (std::size_t i = 0; i < expected.count; ++i) {
    const std::size_t wire = expected.first_wire + i;
    const Circuit circuit = as_circuit(
        lattice, expected.in_any_order ? lattice.results : std::span(lattice.results).subspan(i, 1),
        i == 0);
    verdict = by_engine({circuit, Property::threshold(descends ? wire + 1 : lattice.inputs - wire)},
                        limits);
    if (verdict.outcome != Outcome::proved) break;
  }
  return verdict;
}

// A counterexample is in the order of the design's keys.
std::optional<Verdict> by_zeros_and_ones(const Design& design, const Lattice& lattice,
                                         const Expectation& expected, const words::Limits& limits,
                                         Judgement& judgement) {
  const std::optional<LiftedNetwork> lifted = as_network(lattice, expected);
  judgement.comparators = lifted ? lifted->network.size() : lattice.pairs.size();
  if (!lifted) return design.payload_type ? std::nullopt : by_circuits(lattice, expected, limits);
  // A merger's inputs cannot be put into another order.
  if (expected.property.kind() == Property::Kind::merges &&
      !std::ranges::is_sorted(lifted->wire_of_input))
    return std::nullopt;
  Verdict verdict = by_engine({lifted->network, expected.property}, limits);
  if (verdict.counterexample) {
    Bits& input = verdict.counterexample->input;
    std::ranges::transform(lifted->wire_of_input, input.begin(),
                           [by_wire = input](Wire wire) { return by_wire[wire]; });
  }
  return verdict;
}

}  // namespace

Property default_property(const Design& design) {
  const std::size_t n = design.size();
  if (design.results.size() == n) return Property::sorts();
  if (n % 2 == 1) return Property::median();
  words::Assignment ascending;
  for (std::size_t i = 0; i < n; ++i)
    ascending.inputs.push_back(design.type.key_for(design.type.width > 8 ? i : i >= n / 2 ? 1 : 0));
  const bool is_lower =
      words::Run(design.graph, ascending)(design.results[0]) == ascending.inputs[n / 2 - 1];
  return Property::select(n / 2 - (is_lower ? 1 : 0));
}

Judgement judge(Design& design, const Property& property, const words::Limits& limits) {
  const Expectation expected(design, property);
  const Trials trials(design, expected, limits);
  Judgement judgement;
  Verdict& verdict = judgement.verdict;
  const auto conclude = [&](Outcome outcome, Method method, std::optional<Failure> failure = {}) {
    verdict.outcome = outcome;
    verdict.method = method;
    verdict.property = property;
    verdict.counterexample.reset();
    if (failure) judgement.failure = trials.simplified(std::move(*failure));
    return judgement;
  };
  if (auto failure = trials.on_hard_keys())
    return conclude(Outcome::refuted, Method::random, failure);

  const Lifting lifting = lift(design, expected, limits);
  const std::optional<Verdict> of_lattice =
      lifting.lattice ? by_zeros_and_ones(design, *lifting.lattice, expected, limits, judgement)
                      : std::nullopt;
  if (of_lattice) verdict = *of_lattice;
  if (verdict.counterexample) {
    words::Assignment keys;
    for (const char bit : verdict.counterexample->input)
      keys.inputs.push_back(design.type.key_for(bit == '1' ? 1 : 0));
    auto failure = trials.run(keys);
    if (!failure)
      throw std::logic_error("the design does not confirm its network's counterexample");
    return conclude(Outcome::refuted, verdict.method, failure);
  }
  if (of_lattice && (verdict.outcome != Outcome::proved || lifting.open_hazards.empty()))
    return conclude(verdict.outcome, verdict.method);
  if (auto failure = trials.on_pairs(lifting.suspects))
    return conclude(Outcome::refuted, Method::random, failure);

  std::string obstacle =
      lifting.obstacle.empty() ? "a value goes into several comparators" : lifting.obstacle;
  if (of_lattice) {
    const Hazard& hazard = design.hazards[lifting.open_hazards[0]];
    obstacle =
        fmt::format("{}: it is not ruled out that {}", design.describe(hazard.place), hazard.what);
  }
  verdict.inputs_checked = 0;
  std::string why = "SAT on the whole would pass the memory budget (see --memory)";
  try {
    limits.control.set_progress(Method::sat, 0, 0);
    const words::Answer answer =
        search_whole(design, expected, lifting.open_hazards, !of_lattice, limits);
    if (answer.kind == words::Answer::never) return conclude(Outcome::proved, Method::sat);
    if (answer.kind == words::Answer::sometimes) {
      if (auto failure = trials.run(answer.example))
        return conclude(Outcome::refuted, Method::sat, failure);
      why = "the result depends on which of two zeros a minimum or a maximum gives";
    }
  } catch (const Undecided& undecided) {
    why = undecided.reason + " in SAT on the whole";
  }
  verdict.reason = fmt::format("lifting stopped: {}; {}", obstacle, why);
  verdict.finished = false;
  return conclude(Outcome::unrefuted, Method::sat);
}

Judgement judge_vote(Design& design, const Property& property, const words::Limits& limits) {
  const Expectation expected(design, property);
  const std::optional<Circuit> circuit = circuit_of(design, limits);
  if (!circuit) return judge(design, property, limits);
  Judgement judgement{
      by_engine({*circuit, Property::threshold(design.size() - expected.first_wire)}, limits)};
  judgement.verdict.property = property;
  if (const auto example = std::exchange(judgement.verdict.counterexample, std::nullopt)) {
    judgement.failure.emplace();
    for (const char bit : example->input) judgement.failure->inputs.push_back(bit == '1' ? 1 : 0);
  }
  return judgement;
}

}  // namespace weft::cells
