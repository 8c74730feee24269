// The two operators of Theorem 1: downward self-reduction and brute-force derandomization.
#include "engine/construct/circuits/operators.hpp"

#include <algorithm>

#include "engine/construct/circuits/approx_majority.hpp"
#include "engine/construct/plan.hpp"
#include "engine/model/gates.hpp"
#include "engine/support/fail.hpp"

namespace weft {
namespace {

double pins_of(const Circuit& circuit) {
  double pins = 0;
  for (std::size_t index = 0; index < circuit.size(); ++index)
    pins += static_cast<double>(circuit.gate(index).inputs.size());
  return pins;
}

std::vector<Node> insert_all(CircuitBuilder& builder, std::span<const Circuit> family) {
  std::vector<Node> outputs;
  for (const Circuit& member : family)
    outputs.push_back(builder.insert(member, indices(member.inputs()))[0]);
  return outputs;
}

}  // namespace

Circuit self_reduce(std::size_t inputs, const Circuit& inner) {
  if (inner.inputs() < 3 || inner.inputs() % 2 == 0 || inner.outputs().size() != 1) {
    fail("the inner circuit must have 1 output and an odd number of inputs, at least 3");
  }
  const std::size_t k = (inner.inputs() + 1) / 2;
  const Plan plan("majority", {.inputs = inputs, .arity = k}, false, Catalogue::none());
  const double copies = static_cast<double>(plan.chosen().cost.size) * static_cast<double>(k);
  check_circuit_size("the self-reduction", copies * static_cast<double>(inner.size()),
                     copies * pins_of(inner));

  CircuitBuilder builder(inputs);
  const auto replaced = [&](std::size_t threshold, std::vector<Node> pins) {
    pad_to_majority(pins, threshold, inner.inputs());
    return builder.insert(inner, std::move(pins))[0];
  };
  return builder.finish(
      map_gates(to_circuit(plan.build()), indices(inputs), replaced, builder.inverter()));
}

// At least 3/4 say 1 on every minterm just when "3/4 of them" computes majority, and at most 1/4
// say 1 on every maxterm just when "more than 1/4 of them" does. The verifier checks exactly those.
std::optional<std::string> three_quarters_fail_on(std::span<const Circuit> family) {
  CircuitBuilder builder(family[0].inputs());
  const std::vector<Node> outputs = insert_all(builder, family);
  const std::size_t quarter = family.size() / 4;
  for (const std::size_t threshold : {family.size() - quarter, quarter + 1}) {
    const Verdict verdict =
        verify(builder.finish(builder.gate(threshold, outputs)), Property::majority(),
               {.method = Method::sets, .time_limit = 60});
    if (verdict.counterexample) return verdict.counterexample->input;
    if (verdict.outcome != Outcome::proved)
      fail("cannot check the 3/4 condition on {} inputs: {}", family[0].inputs(), verdict.reason);
  }
  return std::nullopt;
}

Circuit vote_among(std::span<const Circuit> family) {
  CircuitBuilder builder(family[0].inputs());
  return builder.finish(
      shallowest_approximate_majority(builder, insert_all(builder, family), family.size() / 4));
}

Circuit derandomize(std::span<const Circuit> family) {
  const auto fits = [&](const Circuit& member) {
    return member.inputs() == family[0].inputs() && member.outputs().size() == 1;
  };
  if (family.empty() || !std::ranges::all_of(family, fits))
    fail("a family needs circuits with equally many inputs and 1 output each");
  if (const auto input = three_quarters_fail_on(family))
    fail("fewer than 3/4 of the family are right on the input {}", *input);
  return vote_among(family);
}

}  // namespace weft
