// The methods for circuits, with and without inverters, against brute force.
#include "engine/lower/lower.hpp"
#include "engine/support/integers.hpp"
#include "engine/verify/bdd/counting.hpp"
#include "engine/verify/circuits/collapse.hpp"
#include "engine/verify/circuits/tallies.hpp"
#include "tests/support/oracle.hpp"
#include "weft/build.hpp"
#include "weft/io.hpp"

#include <algorithm>
#include <deque>
#include <thread>

namespace weft::test {
namespace {

// Majority by a tree of full adders, in AND and OR gates with inverters.
Circuit adder_voter(std::size_t n) {
  Circuit circuit(n);
  const auto gate = [&](std::size_t threshold, const std::vector<Node>& pins) {
    return circuit.add_gate(threshold, pins);
  };
  const auto differ = [&](Node a, Node b) {
    return gate(2, {gate(1, {a, b}), circuit.add_inverter(gate(2, {a, b}))});
  };
  const std::function<std::vector<Node>(Node, std::size_t)> count = [&](Node first,
                                                                        std::size_t size) {
    if (size < 2) return std::vector<Node>(size, first);
    std::vector<Node> sum = count(first + 1, size / 2),
                      other = count(first + 1 + size / 2, (size - 1) / 2);
    other.resize(sum.size(), false_node);
    Node carry = first;
    for (std::size_t bit = 0; bit < sum.size(); ++bit)
      std::tie(sum[bit], carry) = std::pair(differ(differ(sum[bit], other[bit]), carry),
                                            gate(2, {sum[bit], other[bit], carry}));
    sum.push_back(carry);
    return sum;
  };
  const std::vector<Node> ones = count(0, n);
  Node enough = true_node;
  for (std::size_t bit = 0; bit < ones.size(); ++bit)
    enough = gate(((n / 2 + 1) >> bit & 1) != 0 ? 2 : 1, {ones[bit], enough});
  circuit.add_output(enough);
  return circuit;
}

// The same by full and half adders, each on any bits of one weight, and spelled in several ways.
Circuit shuffled_voter(Random& random, std::size_t n) {
  Circuit circuit(n);
  const auto gate = [&](std::size_t threshold, const std::vector<Node>& pins) {
    return circuit.add_gate(threshold, pins);
  };
  const auto differ = [&](Node a, Node b) {
    return random.one_in(2) ? gate(2, {gate(1, {a, b}), circuit.add_inverter(gate(2, {a, b}))})
                            : gate(1, {gate(2, {a, circuit.add_inverter(b)}),
                                       gate(2, {circuit.add_inverter(a), b})});
  };
  std::vector<Node> bits = indices(n);
  Node enough = true_node;
  for (std::size_t weight = 1; weight <= n; weight *= 2) {
    std::vector<Node> carries;
    while (bits.size() > 1) {
      random.shuffle(std::span(bits));
      const bool is_full = bits.size() > 2 && !random.one_in(4);
      const Node a = bits.end()[-1], b = bits.end()[-2], c = is_full ? bits.end()[-3] : false_node;
      bits.resize(bits.size() - (is_full ? 3 : 2));
      const Node half = differ(a, b);
      bits.push_back(differ(half, c));
      carries.push_back(random.one_in(2) ? gate(2, {a, b, c})
                                         : gate(1, {gate(2, {a, b}), gate(2, {half, c})}));
    }
    enough = gate(((n / 2 + 1) & weight) != 0 ? 2 : 1, {bits.at(0), enough});
    bits = carries;
  }
  circuit.add_output(enough);
  return circuit;
}

// Some gates are turned inside out by De Morgan's laws, and `faults` are changed or inverted.
Circuit rewritten(Random& random, const Circuit& circuit, bool inverts, std::size_t faults) {
  Circuit result(circuit.inputs());
  std::vector<Node> nodes = indices(circuit.inputs());
  const auto mapped = [&](Node node) { return node < false_node ? nodes[node] : node; };
  for (std::size_t index = 0; index < circuit.size(); ++index) {
    std::size_t threshold = circuit.gate(index).threshold;
    std::vector<Node> pins;
    for (const Node pin : circuit.gate(index).inputs) pins.push_back(mapped(pin));
    const std::uint64_t fault =
        random.below(circuit.size()) < faults ? 1 + random.below(inverts ? 4 : 3) : 0;
    if (fault == 1) pins[random.below(pins.size())] = nodes[random.below(nodes.size())];
    if (fault == 2) threshold = random.below(pins.size() + 2);
    if (fault == 3) pins[0] = random.one_in(2) ? true_node : false_node;
    const bool turns = inverts && random.one_in(3) && threshold <= pins.size();
    for (Node& pin : pins) pin = turns ? result.add_inverter(pin) : pin;
    Node node = result.add_gate(turns ? pins.size() + 1 - threshold : threshold, pins);
    if (turns != (circuit.is_inverter(index) != (fault == 4))) node = result.add_inverter(node);
    nodes.push_back(node);
  }
  result.add_output(mapped(circuit.outputs()[0]));
  return result;
}

Outcome by_tallies(const Circuit& circuit, const Property& property) {
  return outcome_of(circuit, property, [&](Job& job) {
    if (auto fault = check_by_tallies(job, circuit, 10)) return *fault;
    throw Undecided{};
  });
}

TEST_CASE("bdd, tallies and recovered networks agree with brute force on mutant circuits") {
  std::vector<Circuit> circuits;
  for (std::size_t n = 3; n <= 11; ++n) {
    for (const std::size_t k : {2, 3, 5}) {
      for (const Gates gates : {Gates::threshold, Gates::majority, Gates::and_or})
        circuits.push_back(
            std::get<Circuit>(build("majority", {.inputs = n, .arity = k, .gates = gates})));
      circuits.push_back(adder_voter(n));
    }
    circuits.push_back(self_reduce(n, adder_voter(5)));
  }
  std::array<std::size_t, 3> counts{};  // that hold; that order proves; that tallies decide
  const std::size_t count = mutant_count(2000);
  for (std::uint64_t seed = 0; seed < count; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Circuit& original = circuits[random.below(circuits.size())];
    const bool inverts = random.one_in(2);
    const Circuit circuit = rewritten(random, original, inverts, random.below(3));
    const Property property =
        random.one_in(8)   ? Property::threshold(1 + random.below(circuit.inputs()))
        : random.one_in(4) ? Property::approx_majority(1 + random.below(6), 12)
                           : Property::majority();
    const Outcome truth = is_right(circuit, property, seed) ? Outcome::proved : Outcome::refuted;
    CHECK(checked_verify(circuit, property, {.method = Method::bdd}).outcome == truth);
    const Outcome ordered =
        checked_verify(circuit, property, {.method = Method::order, .threads = 1}).outcome;
    const Outcome tallied = by_tallies(circuit, property);
    CHECK((ordered == truth || ordered == Outcome::unrefuted));
    CHECK((tallied == truth || tallied == Outcome::unrefuted));
    counts = {counts[0] + (truth == Outcome::proved ? 1 : 0),
              counts[1] + (ordered == truth ? 1 : 0), counts[2] + (tallied == truth ? 1 : 0)};
    if (seed >= 2000 || seed % 4 != 0) continue;
    for (const Method method : exact_methods)
      CHECK(checked_verify(circuit, property, {.method = method}).outcome == truth);
    for (const Circuit& same : {collapsed(circuit, [] {}), to_circuit(circuit, Gates::majority),
                                std::get<Circuit>(from_text(to_text(
                                    circuit, {std::array{"weft", "aiger", "blif"}[seed % 3]})))}) {
      for (std::uint64_t input = 0; input < 1U << circuit.inputs(); input += 1 + seed % 7)
        CHECK(run(same, bits_of(input, circuit.inputs())) ==
              run(circuit, bits_of(input, circuit.inputs())));
    }
  }
  MESSAGE(counts[0], " of ", count, " mutants hold; order proves ", counts[1],
          ", and tallies decide ", counts[2]);
  CHECK(counts[0] > count / 3);
  CHECK(counts[1] > counts[0] / 3);
  CHECK(counts[2] > count * 9 / 10);
}

TEST_CASE("each way of finding adders agrees with brute force on mutant voters") {
  const std::array policies{bdd::as_written, bdd::for_trees, bdd::Policy{true, 4, 4}};
  std::array<std::size_t, 3> decided{};
  std::size_t holding = 0;
  const std::size_t count = mutant_count(1500);
  for (std::uint64_t seed = 0; seed < count; ++seed) {
    CAPTURE(seed);
    Random random(seed, 2);
    const std::size_t n = 3 + random.below(9);
    const Circuit original = random.one_in(4) ? adder_voter(n) : shuffled_voter(random, n);
    const Circuit circuit = rewritten(random, original, random.one_in(2), random.below(3));
    const Property property = random.one_in(8) ? Property::threshold(1 + random.below(n))
                              : random.one_in(4)
                                  ? Property::approx_majority(1 + random.below(6), 12)
                                  : Property::majority();
    const Outcome truth = is_right(circuit, property, seed) ? Outcome::proved : Outcome::refuted;
    holding += truth == Outcome::proved ? 1 : 0;
    for (std::size_t i = 0; i < policies.size(); ++i) {
      const Outcome outcome = outcome_of(
          circuit, property, [&](Job& job) { return bdd::check_with(job, {policies[i]}); });
      CHECK((outcome == truth || outcome == Outcome::unrefuted));
      decided[i] += outcome == truth ? 1 : 0;
    }
  }
  MESSAGE(holding, " of ", count, " mutants hold; decided: ", decided[0], ", ", decided[1], ", ",
          decided[2]);
  CHECK(holding > count / 3);
  CHECK(std::ranges::min(decided) > count * 8 / 10);
}

TEST_CASE("adders in any order are proved, but not with a fault on one input") {
  for (std::uint64_t seed = 0; seed < 8; seed += case_step()) {
    Random random(seed, 3);
    const Circuit voter = shuffled_voter(random, 90 + random.below(120));
    CHECK(verify(voter).outcome == Outcome::proved);
    // It says 1 where all the inputs are 0, which is one input among 2^n.
    Circuit broken(voter.inputs());
    for (std::size_t index = 0; index < voter.size(); ++index) {
      const auto [threshold, pins] = voter.gate(index);
      voter.is_inverter(index) ? broken.add_inverter(pins[0]) : broken.add_gate(threshold, pins);
    }
    const Node none = broken.add_inverter(broken.add_gate(1, indices(voter.inputs())));
    broken.add_output(broken.add_gate(1, std::array{none, voter.outputs()[0]}));
    CHECK(checked_verify(broken, Property::majority(), {.method = Method::bdd, .time_limit = 0.2})
              .outcome != Outcome::proved);
  }
}

TEST_CASE("bdd agrees with brute force on mutant networks") {
  const std::vector<Network> networks = constructions(3, 12);
  for (std::uint64_t seed = 0; seed < mutant_count(2000); ++seed) {
    CAPTURE(seed);
    Random random(seed, 1);
    const auto [network, property] = mutant_of(random, networks[random.below(networks.size())]);
    CHECK(checked_verify(network, property, {.method = Method::bdd}).outcome ==
          (is_right(network, property, seed) ? Outcome::proved : Outcome::refuted));
  }
}

TEST_CASE("with inverters, a fault far from the threshold is found") {
  // Majority, except that it says 1 where all the inputs are 0.
  Circuit circuit(27);
  const Node nothing = circuit.add_inverter(circuit.add_gate(1, indices(27)));
  circuit.add_output(circuit.add_gate(1, std::array{nothing, circuit.add_gate(14, indices(27))}));
  for (const Method method :
       {Method::sets, Method::sat, Method::bdd, Method::automatic, Method::random})
    CHECK(checked_verify(circuit, Property::majority(), {.method = method}).outcome ==
          Outcome::refuted);
  CHECK(verify(circuit, {}, {.method = Method::order}).outcome == Outcome::unrefuted);
}

TEST_CASE("auto proves large circuits, and none of their mutants that sampling refutes") {
  Random random(5);
  for (const Circuit& circuit :
       {adder_voter(301),
        std::get<Circuit>(build("majority", {.inputs = 151, .arity = 8, .gates = Gates::and_or})),
        self_reduce(71, adder_voter(7))}) {
    CHECK(verify(rewritten(random, circuit, true, 0)).outcome == Outcome::proved);
    for (std::size_t trial = 0; trial < mutant_count(2000) / 1000; ++trial) {
      const Circuit mutant = rewritten(random, circuit, trial % 2 == 0, 1);
      if (verify(mutant, {}, {.method = Method::random, .samples = 1 << 14}).outcome !=
          Outcome::refuted)
        continue;
      for (const Method method : {Method::order, Method::bdd, Method::sets})
        CHECK(checked_verify(mutant, Property::majority(), {.method = method, .time_limit = 0.2})
                  .outcome != Outcome::proved);
    }
  }
}

TEST_CASE("bdd keeps to its limits, and runs on several threads at once") {
  const Circuit hard =
      std::get<Circuit>(build("majority", {.inputs = 1001, .gates = Gates::and_or}));
  check_mentions(verify(hard, {}, {.method = Method::bdd, .memory = 4 << 20}).reason,
                 "memory budget");
  check_mentions(verify(hard, {}, {.method = Method::bdd, .time_limit = 0.1}).reason, "time limit");
  check_mentions(
      verify(hard, {},
             {.method = Method::bdd, .on_progress = [](Method, double, double) { return false; }})
          .reason,
      "interrupted");
  const Circuit small =
      std::get<Circuit>(build("majority", {.inputs = 31, .gates = Gates::and_or}));
  for (std::uint64_t memory = 1; memory < 200'000; memory = memory * 9 / 8 + 1)
    CHECK(verify(small, {}, {.method = Method::bdd, .memory = memory}).outcome != Outcome::refuted);
  const Circuit easy = adder_voter(41);
  std::array<Outcome, 4> outcomes{};
  {
    std::deque<std::jthread> threads;
    for (std::size_t i = 0; i < outcomes.size(); ++i)
      threads.emplace_back([&, i] {
        outcomes[i] =
            verify(easy, Property::threshold(21 + i % 2), {.method = Method::bdd}).outcome;
      });
  }
  CHECK(outcomes ==
        std::array{Outcome::proved, Outcome::refuted, Outcome::proved, Outcome::refuted});
}

}  // namespace
}  // namespace weft::test
