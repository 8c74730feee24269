#include "engine/support/integers.hpp"
#include "engine/verify/sat/sat.hpp"
#include "engine/verify/sets/groups.hpp"
#include "tests/support/oracle.hpp"
#include "weft/build.hpp"

#include <algorithm>

namespace weft::test {
namespace {

Network named(std::string_view kind, std::size_t n) {
  return std::get<Network>(build(kind, {.inputs = n}));
}

TEST_CASE("where sets explode, auto turns to order") {
  const Network network = named("transposition", 64);
  CHECK(verify(network).outcome == Outcome::proved);
  CHECK(verify(network).method == Method::order);
  const Verdict verdict = verify(network, {}, {.memory = 1 << 16});
  CHECK(verdict.outcome == Outcome::unrefuted);
  check_mentions(verdict.reason, "formula for sat would pass the memory budget");
}

TEST_CASE("sat and sets agree on wide networks with a fault") {
  Random random(1);
  std::array<int, 2> seen{};
  for (int trial = 0; trial < 60; ++trial) {
    const std::size_t n = 25 + random.below(20);
    Comparators comparators = batcher(n);
    mutate(random, n, comparators);
    const Network network = Network::from_comparators(n, comparators);
    const Property property = random_property(random, n);
    const Outcome outcome = checked_verify(network, property, {.method = Method::sets}).outcome;
    CHECK(checked_verify(network, property, {.method = Method::sat}).outcome == outcome);
    ++seen[outcome == Outcome::proved ? 1 : 0];
  }
  CHECK(std::min(seen[0], seen[1]) > 10);
}

TEST_CASE(
    "what sets knows at a cut never changes the answer of sat, and a suffix never proves wrongly") {
  int suffixes = 0;
  for (std::uint64_t seed = 0; seed < 500; ++seed) {
    Random random(seed);
    const std::size_t n = (seed % 4 == 0 ? 9 : 3) + random.below(4);
    // Every fourth starts with a group that is sorted, unless the fault falls there.
    Comparators comparators =
        seed % 4 == 0 ? batcher(8) : random_comparators(random, n, random.below(3 * n), 3);
    for (const auto& comparator : batcher(n)) comparators.push_back(comparator);
    mutate(random, n, comparators);
    const Network network = Network::from_comparators(n, comparators);
    const Question question(network, random_property(random, n));
    const bool right = holds_everywhere(network, question.property());
    const VerifyOptions options;
    Control control(options);
    Job job{question, options, kernels::default_target(), control};
    Groups groups(job);
    for (std::size_t joins = seed % 4 == 0 ? 7 : random.below(n); joins > 0; --joins) {
      if (const auto join = groups.cheapest_join()) {
        groups.begin_join(*join);
        REQUIRE((groups.finish_if_sorted() || groups.finish_by_collecting()));
      }
    }
    CHECK(SatSearch(job, known_order(groups, network)).run(60).value().has_value() == !right);
    const bool by_suffix = proved_by_suffix(job, 60);
    CHECK((right || !by_suffix));
    suffixes += by_suffix ? 1 : 0;
  }
  CHECK(suffixes > 50);
}

TEST_CASE("sets does not depend on the order of the comparators") {
  // Takes the comparators in a random order that the wires allow, each as a layer of its own.
  const Network network = named("bitonic", 256);
  Frontier frontier(network);
  Random random(2);
  std::vector<Network::Layer> layers;
  while (layers.size() < network.size()) {
    const std::uint32_t next = frontier.ready_on(static_cast<Wire>(random.below(256)));
    if (next == Frontier::none) continue;
    frontier.pass(next);
    layers.push_back({{network.comparator(next).begin(), network.comparator(next).end()}});
  }
  const Verdict shuffled = verify(Network(256, layers), {}, {.method = Method::sets});
  CHECK(shuffled.outcome == Outcome::proved);
  CHECK(shuffled.inputs_checked == verify(network, {}, {.method = Method::sets}).inputs_checked);
}

TEST_CASE("out of time or memory, auto says what it covered and what to try") {
  const Network network = named("sloping", 5000);
  const Verdict late = verify(network, {}, {.time_limit = 0.01});
  CHECK(late.outcome == Outcome::unrefuted);
  check_mentions(late.reason, "no fault");
  check_mentions(late.reason, "try a longer --time-limit");
  const Verdict tight = verify(network, {}, {.memory = 1 << 20});
  CHECK(tight.outcome == Outcome::unrefuted);
  check_mentions(tight.reason, "formula for sat would pass the memory budget");
}

TEST_CASE("merged shards give the whole job's verdict and count, and only all of them do") {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    Random random(seed);
    const std::size_t n = seed % 4 == 0 ? 4 : 25;
    Comparators comparators = batcher(n);
    if (seed % 2 == 1) mutate(random, n, comparators);
    const Network network = Network::from_comparators(n, comparators);
    VerifyOptions options{.method = std::array{Method::exhaustive, Method::sets, Method::random,
                                               Method::automatic}[random.below(4)],
                          .samples = 5'000'000};
    const Verdict whole = verify(network, {}, options);
    std::vector<std::string> records;
    for (options.shards = 2 + random.below(5); options.shard < options.shards; ++options.shard) {
      const Verdict part = verify(network, {}, options);
      CHECK(part.outcome != Outcome::proved);
      records.push_back(part.shard_record);
    }
    CHECK(merge(records).outcome == whole.outcome);
    if (whole.outcome == Outcome::refuted) continue;
    CHECK(merge(records).inputs_checked == whole.inputs_checked);
    records.back() = records.front();
    CHECK(merge(records).outcome == Outcome::unrefuted);
    CHECK_FALSE(merge(records).finished);
  }
}

}  // namespace
}  // namespace weft::test
