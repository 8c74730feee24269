#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <set>

#include "engine/construct/circuits/approx_majority.hpp"
#include "engine/construct/circuits/asymptotic.hpp"
#include "engine/construct/circuits/expander.hpp"
#include "engine/construct/circuits/hash.hpp"
#include "engine/construct/circuits/randomized.hpp"
#include "engine/model/gates.hpp"
#include "engine/support/integers.hpp"
#include "tests/support/oracle.hpp"

namespace weft::test {
namespace {

Circuit circuit_of(std::string_view kind, const BuildOptions& options) {
  return std::get<Circuit>(build(kind, options));
}

Circuit random_circuit(Random& random, std::size_t n) {
  Circuit circuit(n);
  for (std::size_t gates = 1 + random.below(12); gates > 0; --gates) {
    std::vector<Node> inputs(random.below(9));
    for (Node& node : inputs) {
      node = static_cast<Node>(random.one_in(6) ? false_node + random.below(2)
                                                : random.below(n + circuit.size()));
    }
    circuit.add_gate(random.one_in(2) ? inputs.size() / 2 + 1 : random.below(inputs.size() + 2),
                     inputs);
  }
  circuit.add_output(static_cast<Node>(n + circuit.size() - 1));
  return circuit;
}

TEST_CASE(
    "random circuits keep their function in other gates, and verify agrees with brute force") {
  std::size_t right = 0;
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    Random random(seed);
    const std::size_t n = 1 + random.below(6);
    const Circuit circuit = random_circuit(random, n);
    for (const Gates gates : {Gates::threshold, Gates::majority, Gates::and_or}) {
      const Circuit other = to_circuit(circuit, gates);
      for (std::uint64_t input = 0; input < 1U << n; ++input)
        CHECK(run(other, bits_of(input, n)) == run(circuit, bits_of(input, n)));
    }
    for (const Property& property : {Property::majority(), Property::threshold(1 + random.below(n)),
                                     Property::approx_majority(1, 3)}) {
      const bool holds = holds_everywhere(circuit, property);
      right += holds ? 1 : 0;
      for (const Method method : exact_methods) {
        const Verdict verdict = checked_verify(circuit, property, {.method = method},
                                               all_targets()[seed % all_targets().size()]);
        CHECK(verdict.outcome == (holds ? Outcome::proved : Outcome::refuted));
      }
    }
  }
  CHECK(right > 200);
}

TEST_CASE("the builder folds constants, shares equal gates and drops dead ones") {
  CircuitBuilder builder(3);
  CHECK(builder.gate(2, {0, true_node, true_node}) == true_node);
  CHECK(builder.gate(2, {0, false_node}) == false_node);
  CHECK(builder.gate(2, {1, 0, 1}) == 1);
  const Node both = builder.gate(2, {0, 1});
  CHECK(builder.gate(3, {1, true_node, 0, false_node}) == both);
  CHECK(builder.gate(1, {0, 1}) != both);
  CHECK(builder.finish(builder.gate(1, {both, 2})).size() == 2);
}

TEST_CASE("majority networks become circuits of the promised gates and depth") {
  for (std::size_t n = 1; n <= 26; ++n) {
    const std::size_t k = 2 + n % 7;
    const auto network = std::get<Network>(build("majority", {.inputs = n, .arity = k}));
    for (const Gates gates : {Gates::threshold, Gates::majority, Gates::and_or}) {
      const Circuit circuit = to_circuit(network, gates);
      CHECK(verify(circuit).outcome == Outcome::proved);
      CHECK(circuit.arity() <= (gates == Gates::and_or ? 2 : gates == Gates::majority ? 2 * k : k));
      if (gates != Gates::and_or) CHECK(circuit.depth() <= network.depth());
      for (std::size_t i = 0; i < circuit.size() && gates == Gates::majority; ++i) {
        CHECK(2 * circuit.gate(i).threshold == circuit.gate(i).inputs.size() + 1);
      }
    }
  }
  for (const std::size_t n : {2, 4, 8}) {
    CHECK(holds_everywhere(to_circuit(build_median({.inputs = n})), Property::majority()));
    CHECK(holds_everywhere(to_circuit(build("top", {.inputs = n, .top = 2})),
                           Property::threshold(2)));
  }
  const Circuit third = to_circuit(build("select", {.inputs = 9, .rank = 2}));
  CHECK(third.notes.property == Property::threshold(7));
  CHECK(holds_everywhere(third, Property::threshold(7)));
}

TEST_CASE("polynomial hashes are exactly t-wise independent") {
  for (const auto& [degree, t] : {std::pair{1U, 2U}, {2U, 4U}, {3U, 3U}, {4U, 2U}, {4U, 3U}}) {
    const BinaryField field(degree);
    const std::uint32_t size = 1U << degree;
    const std::uint32_t polynomials = 1U << (degree * t);
    // On every set of t points, the polynomials take each tuple of values once.
    for (std::uint32_t points = 0; points < 1U << size; ++points) {
      if (static_cast<unsigned>(std::popcount(points)) != t) continue;
      std::vector<bool> seen(polynomials);
      std::vector<std::uint32_t> coefficients(t);
      for (std::uint32_t polynomial = 0; polynomial < polynomials; ++polynomial) {
        for (unsigned i = 0; i < t; ++i) coefficients[i] = (polynomial >> (i * degree)) % size;
        std::uint32_t values = 0;
        for (std::uint32_t x = 0; x < size; ++x)
          values =
              (points >> x) % 2 == 1 ? values * size + field.evaluate(coefficients, x) : values;
        seen[values] = true;
      }
      CHECK(std::ranges::count(seen, true) == polynomials);
    }
  }
}

TEST_CASE("each field is one: x^(2^m) = x, and no product of non-zeros is zero") {
  Random random(1);
  for (unsigned degree = 1; degree <= 26; ++degree) {
    const BinaryField field(degree);
    const auto x = static_cast<std::uint32_t>(1 + random.below((1U << degree) - 1));
    std::uint32_t power = x;
    for (unsigned i = 0; i < degree; ++i) power = field.multiply(power, power);
    CHECK(power == x);
    CHECK(field.multiply(x, static_cast<std::uint32_t>(1 + random.below((1U << degree) - 1))) != 0);
  }
}

TEST_CASE("the expanders are regular and meet the Ramanujan bound") {
  for (const auto& [p, q] : {std::pair<std::uint64_t, std::uint64_t>{5, 197},
                             {13, 101},
                             {97, 401},
                             {97, 1009},
                             {257, 769}}) {
    const Expander graph(p, q);
    Random random(p);
    std::vector<double> x(q + 1);
    for (double& value : x) value = static_cast<double>(random.below(1000));
    CHECK(graph.neighbours(q).size() == p + 1);
    double growth = 0;
    for (int round = 0; round < 60; ++round) {
      const double mean = std::accumulate(x.begin(), x.end(), 0.0) / static_cast<double>(q + 1);
      for (double& value : x) value -= mean;
      const double norm = std::sqrt(std::inner_product(x.begin(), x.end(), x.begin(), 0.0));
      std::vector<double> next(q + 1);
      for (std::uint64_t vertex = 0; vertex <= q; ++vertex) {
        for (const std::uint32_t other : graph.neighbours(vertex)) next[vertex] += x[other] / norm;
      }
      x = next;
      growth = std::sqrt(std::inner_product(x.begin(), x.end(), x.begin(), 0.0));
    }
    CHECK(growth <= 2 * std::sqrt(p));
    CHECK(growth > 1.5 * std::sqrt(p));
  }
}

TEST_CASE("approximate majority is right, with bounded gates in logarithmic depth") {
  for (std::size_t n = 1; n <= 24; ++n) {
    for (const char* epsilon : {"0.01", "1/6", "0.4", "0.5"})
      CHECK(verify(circuit_of("approx-majority", {.inputs = n, .epsilon = epsilon})).outcome ==
            Outcome::proved);
  }
  // A wide margin has few enough hardest inputs for a proof through an expander layer.
  const Circuit layered = circuit_of("approx-majority", {.inputs = 110, .epsilon = "0.47"});
  CHECK(layered.depth() >= 2);
  CHECK(verify(layered, {}, {.method = Method::sets}).outcome == Outcome::proved);
  for (const std::size_t n : {1000, 8000}) {
    const Circuit circuit = circuit_of("approx-majority", {.inputs = n});
    CHECK(circuit.arity() <= 140);
    CHECK(circuit.depth() <= std::log2(n));
    CHECK(verify(circuit, {}, {.method = Method::random, .samples = 8192}).outcome ==
          Outcome::unrefuted);
    CHECK(verify(circuit, Property::majority(), {.method = Method::random}).outcome ==
          Outcome::refuted);
  }
}

TEST_CASE("an expander layer keeps its bound when whole neighbourhoods are wrong") {
  const ExpanderLayer layer = expander_layers(1010, 252)[0];
  const Expander graph(layer.p, layer.q);
  std::set<std::uint32_t> wrong;
  for (std::uint64_t vertex = 0; wrong.size() < 252; ++vertex) {
    const std::vector<std::uint32_t> around = graph.neighbours(vertex);
    for (std::size_t i = 0; i <= around.size() / 2 && wrong.size() < 252; ++i)
      wrong.insert(around[i]);
  }
  std::uint64_t misled = 0;
  for (std::uint64_t vertex = 0; vertex < layer.gates; ++vertex) {
    const auto count = std::ranges::count_if(
        graph.neighbours(vertex), [&](std::uint32_t other) { return wrong.contains(other); });
    misled += 2 * static_cast<std::uint64_t>(count) > layer.p ? 1 : 0;
  }
  CHECK(misled > 0);
  CHECK(misled <= layer.wrong);
}

TEST_CASE("Valiant's formula errs as often as its recurrence says") {
  for (const std::size_t layers : {1, 4}) {
    double errors = 0;
    for (std::uint64_t seed = 0; seed < 4000; ++seed)
      errors += run(valiant(5, layers, seed), {0, 1, 0, 0, 1})[0];
    CHECK(std::abs(errors / 4000 - valiant_error(5, layers)) < 0.025);
  }
}

TEST_CASE("the amplifier takes a minterm to 2/3 of its last layer") {
  const Amplifier amplifier(9, {});
  int reached = 0;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    CircuitBuilder builder(9);
    const std::vector<int> last =
        run(builder.finish(amplifier.add_layers(builder, seed)), {1, 0, 1, 0, 1, 0, 1, 0, 1});
    CHECK(last.size() == 1024);
    reached += 3 * std::accumulate(last.begin(), last.end(), 0) >= 2 * 1024 ? 1 : 0;
  }
  CHECK(reached >= 38);
}

TEST_CASE("with --proved, every randomized kind is right for odd and even n") {
  for (const std::size_t n : {1, 2, 3, 4, 7, 8}) {
    for (const char* kind : {"valiant", "amplifier", "self-reduce", "derandomize"}) {
      CAPTURE(kind);
      const Circuit circuit = circuit_of(kind, {.inputs = n, .proved = VerifyOptions{}});
      CHECK(holds_everywhere(circuit, Property::majority()));
      check_mentions(circuit.notes.json.at("construction"), "proved by verify");
    }
    CHECK(holds_everywhere(
        circuit_of("amplifier", {.inputs = n, .ending = "sampled", .proved = VerifyOptions{}}),
        Property::majority()));
  }
  const Circuit weak = circuit_of("valiant", {.inputs = 9, .seed = 7, .layers = 3});
  check_mentions(weak.notes.json.at("construction"), "seed 7, and not verified");
  CHECK(checked_verify(weak, Property::majority()).outcome == Outcome::refuted);
  check_mentions(
      error_of([] { build("valiant", {.inputs = 9, .layers = 2, .proved = VerifyOptions{}}); }),
      "wrong circuit");
}

TEST_CASE("self-reduction keeps a right inner circuit right, and multiplies the depths") {
  const Circuit inner = circuit_of("majority", {.inputs = 7, .gates = Gates::and_or});
  const Circuit reduced = self_reduce(20, inner);
  CHECK(verify(reduced).outcome == Outcome::proved);
  CHECK(reduced.depth() <=
        inner.depth() * std::get<Network>(build("majority", {.inputs = 20, .arity = 4})).depth());
  CHECK(checked_verify(self_reduce(20, valiant(7, 2, 0)), Property::majority()).outcome ==
        Outcome::refuted);
}

TEST_CASE("derandomization needs 3/4 on both sides, and then is exact") {
  const auto at_least = [](std::size_t threshold) {
    CircuitBuilder builder(5);
    return builder.finish(builder.gate(threshold, indices(5)));
  };
  const Circuit right = at_least(3);
  CHECK(holds_everywhere(derandomize(std::vector{at_least(2), at_least(4), right, right}),
                         Property::majority()));
  for (const std::size_t off : {2, 4}) {
    check_mentions(error_of([&] {
                     derandomize(std::vector{at_least(off), right, at_least(off), right, right});
                   }),
                   "fewer than 3/4");
  }
}

TEST_CASE("the whole chain is proved") {
  for (const std::size_t n : {1, 2, 6, 15}) {
    const Circuit circuit = circuit_of("sub-log-squared", {.inputs = n});
    CHECK(circuit.arity() <= 2);
    CHECK(verify(circuit).outcome == Outcome::proved);
  }
  check_mentions(error_of([] { build("sub-log-squared", {.inputs = 15, .seed_bits = 300}); }),
                 "would have about");
  check_mentions(error_of([] { build("sub-log-squared", {.inputs = 100000}); }),
                 "would have about");
  check_mentions(error_of([] { build("amplifier", {.inputs = 100000}); }), "would have about");
  check_mentions(error_of([] { build("valiant", {.inputs = 100000}); }), "would have about");
}

TEST_CASE("at the paper's parameters, depth grows as log^(5/3) n and size is polynomial") {
  const Stage small = papers_pipeline(1e24).back();
  const Stage large = papers_pipeline(1e30).back();
  CHECK(std::log10(large.depth / small.depth) / 6 == doctest::Approx(5.0 / 3).epsilon(0.005));
  CHECK(large.log2_size / 1e30 == doctest::Approx(small.log2_size / 1e24).epsilon(0.05));
  CHECK(large.depth < batcher_depth(1e30));
  CHECK(papers_pipeline(20)[1].log2_error <= -2);
}

}  // namespace
}  // namespace weft::test
