#include "engine/support/integers.hpp"
#include "tests/support/oracle.hpp"

#include <algorithm>

namespace weft::test {
namespace {

// Mostly sorters with a fault or two, since a random network is wrong on almost every input.
Network example(Random& random, std::size_t n) {
  const std::size_t arity = random.one_in(2) ? 2 : 2 + random.below(n);
  Comparators comparators =
      random_comparators(random, n, random.below(random.one_in(4) ? 4 * n : 3), arity);
  if (!random.one_in(8)) {
    for (const auto& comparator : batcher(n)) comparators.push_back(comparator);
  }
  for (std::size_t count = random.below(4); count > 0; --count) mutate(random, n, comparators);
  return Network::from_comparators(n, comparators);
}

TEST_CASE("every method, ISA and back end agrees with brute force") {
  std::array<int, 2> seen{};
  for (std::uint64_t seed = 0; seed < 2500; seed += case_step()) {
    CAPTURE(seed);
    Random random(seed);
    const std::size_t n = 1 + random.below(seed % 10 == 0 ? 13 : 10);
    const Model network = example(random, n);
    const Property property = random_property(random, n);
    const bool right = holds_everywhere(network, property);
    ++seen[right ? 1 : 0];
    for (const kernels::Target target : all_targets()) {
      for (const Method method : exact_methods) {
        const Verdict verdict = checked_verify(network, property, {.method = method}, target);
        CHECK(verdict.outcome == (right ? Outcome::proved : Outcome::refuted));
      }
      const VerifyOptions sampling{.method = Method::random,
                                   .samples = right ? 1000U : 1U << 20,
                                   .seed = seed,
                                   .threads = 1};
      CHECK(checked_verify(network, property, sampling, target).outcome ==
            (right ? Outcome::unrefuted : Outcome::refuted));
    }
  }
  CHECK(std::min(seen[0], seen[1]) > 600 / static_cast<int>(case_step()));
}

TEST_CASE("on larger networks, results depend on neither ISA nor threads, and methods agree") {
  std::array<int, 2> seen{};
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    CAPTURE(seed);
    Random random(seed, 1);
    const std::size_t n = 14 + random.below(11);
    const Model network = example(random, n);
    const Property property = random_property(random, n);
    const Outcome truth = checked_verify(network, property, {.method = Method::exhaustive}).outcome;
    ++seen[truth == Outcome::proved ? 1 : 0];
    for (const Method method :
         {exact_methods[seed % exact_methods.size()], Method::sets, Method::random}) {
      VerifyOptions options{.method = method, .samples = 50000, .threads = 1};
      const Verdict first = checked_verify(network, property, options);
      if (method != Method::random) CHECK(first.outcome == truth);
      for (const kernels::Target target : all_targets()) {
        options.threads = 1 + random.below(4);
        const Verdict again = checked_verify(network, property, options, target);
        CHECK(again.outcome == first.outcome);
        CHECK(again.inputs_checked == first.inputs_checked);
        if (again.counterexample && first.counterexample)
          CHECK(again.counterexample->input == first.counterexample->input);
      }
    }
  }
  CHECK(std::min(seen[0], seen[1]) > 30);
}

TEST_CASE("a circuit that is wrong on one input only is refuted, wherever that input is") {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    Random random(seed, 2);
    // From 26 inputs on, the enumeration has several outer factors.
    const std::size_t n = seed % 8 == 0 ? 26 + random.below(3) : 2 + random.below(22);
    // "At least t + 1 ones, or all of these t." The ends of the enumeration get their turns.
    std::vector<Node> chosen = indices(n);
    if (seed % 3 == 1) std::ranges::reverse(chosen);
    if (seed % 3 == 2) random.shuffle(std::span(chosen));
    chosen.resize(random.below(n));
    Circuit circuit(n);
    const std::array either{circuit.add_gate(chosen.size() + 1, indices(n)),
                            circuit.add_gate(chosen.size(), chosen)};
    circuit.add_output(circuit.add_gate(1, either));
    std::string needle(n, '0');
    for (const Node node : chosen) needle[node] = '1';
    for (const Method method : exact_methods) {
      const kernels::Target target = all_targets()[random.below(all_targets().size())];
      const Verdict verdict = checked_verify(circuit, Property::threshold(chosen.size() + 1),
                                             {.method = method}, target);
      REQUIRE(verdict.counterexample.has_value());
      CHECK(verdict.counterexample->input == needle);
    }
  }
}

TEST_CASE("exhaustive counts every input") {
  for (std::size_t n = 1; n <= 24; ++n) {
    const Verdict verdict =
        verify(Network::from_comparators(n, batcher(n)), {}, {.method = Method::exhaustive});
    CHECK(verdict.outcome == Outcome::proved);
    CHECK(verdict.inputs_checked == std::uint64_t{1} << n);
  }
}

}  // namespace
}  // namespace weft::test
