#include "engine/support/integers.hpp"
#include "tests/support/oracle.hpp"
#include "weft/build.hpp"

namespace weft::test {
namespace {

Outcome by_sets(std::size_t n, const Comparators& comparators,
                const Property& property = Property::sorts()) {
  return checked_verify(Network::from_comparators(n, comparators), property,
                        {.method = Method::sets})
      .outcome;
}

TEST_CASE("sets proves Batcher's sorters past one word of wires") {
  for (const std::size_t n : {63, 64, 65, 127, 129, 200, 513}) {
    CHECK(by_sets(n, batcher(n)) == Outcome::proved);
    CHECK(by_sets(n, batcher(n), Property::median()) == Outcome::proved);
  }
}

TEST_CASE("sets refutes a wide sorter without any one of its comparators") {
  Random random(3);
  for (int trial = 0; trial < 150; ++trial) {
    const std::size_t n = trial % 2 == 0 ? 128 : 256;  // at a power of two, Batcher wastes none
    Comparators comparators = batcher(n);
    comparators.erase(comparators.begin() + random.below(comparators.size()));
    CHECK(by_sets(n, comparators) == Outcome::refuted);
  }
}

TEST_CASE("sets finds sorted groups whatever the labels of their wires") {
  constexpr std::size_t half = 100;
  Random random(4);
  std::vector<Wire> label = indices(2 * half);
  random.shuffle(std::span(label));
  Comparators comparators = batcher(2 * half);
  for (auto& comparator : comparators) {
    for (Wire& wire : comparator) wire = label[wire];
  }
  CHECK(by_sets(2 * half, comparators) == Outcome::refuted);
  comparators.push_back(indices(2 * half));
  CHECK(by_sets(2 * half, comparators) == Outcome::proved);
}

TEST_CASE("wide sorters cost sets no more than their counts") {
  CHECK(by_sets(80, {indices(80), {0, 1}}) == Outcome::proved);
  CHECK(by_sets(80, {indices(80), {1, 0}}) == Outcome::refuted);
  Comparators comparators = comparators_of(build_sorter({.inputs = 300, .arity = 256}));
  CHECK(by_sets(300, comparators) == Outcome::proved);
  comparators.back().pop_back();
  CHECK(by_sets(300, comparators) == Outcome::refuted);
}

// Joins all wires at once in a way that leaves very many states.
Network tangled(std::size_t n) {
  Random random(5);
  Comparators comparators = random_comparators(random, n, 2 * n, 2);
  for (const auto& comparator : batcher(n)) comparators.push_back(comparator);
  return Network::from_comparators(n, comparators);
}

TEST_CASE("past its memory budget, sets gives the reason and no proof") {
  const Verdict verdict = verify(tangled(128), {}, {.method = Method::sets, .memory = 1 << 20});
  CHECK(verdict.outcome == Outcome::unrefuted);
  check_mentions(verdict.reason, "memory budget");
}

TEST_CASE("under a small budget, sets streams what it cannot store") {
  const Network network = tangled(30);
  const Verdict tight = verify(network, {}, {.method = Method::sets, .memory = 8000});
  CHECK(tight.outcome == Outcome::proved);
  CHECK(tight.inputs_checked > verify(network, {}, {.method = Method::sets}).inputs_checked);
}

TEST_CASE("a time limit or the caller ends a run without a proof") {
  const Network network = tangled(56);
  const Verdict late = verify(network, {}, {.method = Method::exhaustive, .time_limit = 0.02});
  CHECK(late.outcome == Outcome::unrefuted);
  check_mentions(late.reason, "time limit");
  const Verdict stopped = verify(
      network, {},
      {.method = Method::exhaustive, .on_progress = [](Method, double, double) { return false; }});
  CHECK(stopped.outcome == Outcome::unrefuted);
  CHECK_FALSE(stopped.finished);
}

}  // namespace
}  // namespace weft::test
