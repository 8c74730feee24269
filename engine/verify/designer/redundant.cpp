// Samples show most comparators swapping. For each of the rest, the verifier is asked whether its
// wires are already in order after the comparators that lead up to it.
#include "engine/lower/lower.hpp"
#include "engine/lower/violation.hpp"
#include "engine/model/network_builder.hpp"
#include "engine/support/integers.hpp"
#include "engine/verify/job.hpp"
#include "engine/verify/random/sampler.hpp"
#include "kernels/kernel.hpp"

#include <algorithm>

namespace weft {
namespace {

void note_sampled_swaps(const Question& question, Control& control, std::vector<bool>& swaps) {
  constexpr std::size_t blocks = 200;
  const Network& network = *question.network();
  Program program(network.inputs());
  std::vector<Value> values = input_values(network.inputs());
  for (std::size_t index = 0; index < network.size(); ++index) {
    program.outputs.push_back(out_of_order(program, values_on(network.comparator(index), values)));
    lower_comparator(program, network.comparator(index), values);
  }
  const kernels::Kernel kernel(std::move(program), {}, kernels::default_target(), blocks,
                               control.poller());
  const SampleTables tables(question, 0);
  Sampler sampler(tables, Random(0));
  std::vector<kernels::Block> inputs(network.inputs());
  std::vector<kernels::Block> swapped(network.size());
  kernels::Kernel::Scratch scratch;
  for (std::size_t block = 0; block < blocks; ++block) {
    control.poll();
    sampler.fill(inputs);
    kernel.run({inputs.data(), swapped.data(), 1}, scratch);
    for (std::size_t index = 0; index < network.size(); ++index) {
      swaps[index] = swaps[index] || std::ranges::any_of(swapped[index].words, std::identity{});
    }
  }
}

void note_swaps(const Network& network, Bits values, std::vector<bool>& swaps) {
  for (std::size_t index = 0; index < network.size(); ++index) {
    if (std::ranges::is_sorted(network.comparator(index), {},
                               [&](Wire wire) { return values[wire]; }))
      continue;
    swaps[index] = true;
    apply_comparator(network.comparator(index), values);
  }
}

// Whether comparator `target` never swaps. A counterexample is an input of the whole network.
Verdict ask(const Question& question, std::size_t target, const VerifyOptions& options) {
  const Network& network = *question.network();
  std::vector<bool> reaches(network.inputs());
  std::vector<std::size_t> leading;
  for (std::size_t index = target + 1; index-- > 0;) {
    const std::span<const Wire> wires = network.comparator(index);
    if (index != target && std::ranges::none_of(wires, [&](Wire wire) { return reaches[wire]; }))
      continue;
    for (const Wire wire : wires) reaches[wire] = true;
    if (index != target) leading.push_back(index);
  }
  // Each wire that plays no part would double the states, unless a merger's lists hold it.
  const bool merger = question.property().kind() == Property::Kind::merges;
  std::vector<Wire> kept = indices(network.inputs());
  if (!merger) std::erase_if(kept, [&](Wire wire) { return !reaches[wire]; });
  const auto renamed = [&](std::size_t index) {
    std::vector<Wire> wires;
    for (const Wire wire : network.comparator(index))
      wires.push_back(static_cast<Wire>(std::ranges::lower_bound(kept, wire) - kept.begin()));
    return wires;
  };
  NetworkBuilder builder(kept.size());
  for (std::size_t i = leading.size(); i-- > 0;) builder.add(renamed(leading[i]));
  const Network cone = std::move(builder).packed();

  Verdict verdict = verify(Question(cone, question.property()).about_order_of(renamed(target)),
                           options, kernels::default_target());
  if (verdict.counterexample) {
    Bits whole(network.inputs(), '0');
    for (std::size_t i = 0; i < kept.size(); ++i) whole[kept[i]] = verdict.counterexample->input[i];
    verdict.counterexample->input = whole;
  }
  return verdict;
}

}  // namespace

Redundancy find_redundant(const Network& network, std::optional<Property> property,
                          const VerifyOptions& options) {
  const Property asked = Question(network, property).property();
  const Question question(network,
                          asked.kind() == Property::Kind::merges ? asked : Property::sorts());
  Control control(options);
  std::vector<bool> swaps(network.size());
  std::vector<bool> proved(network.size());
  try {
    note_sampled_swaps(question, control, swaps);
    for (std::size_t index = 0; index < network.size(); ++index) {
      if (swaps[index]) continue;
      const Verdict verdict = ask(question, index, control.inner_options());
      proved[index] = verdict.outcome == Outcome::proved;
      if (verdict.counterexample) note_swaps(network, verdict.counterexample->input, swaps);
    }
  } catch (const Undecided&) {  // NOLINT(bugprone-empty-catch): the rest is reported as undecided
  }
  Redundancy result;
  for (std::size_t index = 0; index < network.size(); ++index) {
    if (!swaps[index]) (proved[index] ? result.redundant : result.undecided).push_back(index);
  }
  return result;
}

}  // namespace weft
