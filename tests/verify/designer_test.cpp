#include <algorithm>
#include <set>

#include "engine/verify/designer/outputs.hpp"
#include "tests/support/oracle.hpp"
#include "weft/build.hpp"

namespace weft::test {
namespace {

std::vector<std::size_t> never_swapping(const Network& network) {
  std::vector<std::size_t> redundant;
  const Comparators all = comparators_of(network);
  for (std::size_t index = 0; index < all.size(); ++index) {
    const Network before =
        Network::from_comparators(network.inputs(), {all.begin(), all.begin() + index});
    bool swaps = false;
    for (std::uint64_t input = 0; input < 1U << network.inputs() && !swaps; ++input) {
      const std::vector<int> values = run(before, bits_of(input, network.inputs()));
      swaps = !std::ranges::is_sorted(all[index], {}, [&](Wire wire) { return values[wire]; });
    }
    if (!swaps) redundant.push_back(index);
  }
  return redundant;
}

TEST_CASE("redundant comparators and output counts agree with brute force") {
  std::size_t found = 0;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    Random random(seed);
    const std::size_t n = 2 + random.below(8);
    const Network network =
        Network::from_comparators(n, random_comparators(random, n, 4 * n, 2 + seed % 3));
    const Redundancy redundancy = find_redundant(network);
    CHECK(redundancy.redundant == never_swapping(network));
    CHECK(redundancy.undecided.empty());
    found += redundancy.redundant.size();

    const std::size_t layers = random.below(network.depth() + 1);
    const Comparators all = comparators_of(network);
    const Network prefix =
        Network::from_comparators(n, {all.begin(), all.begin() + network.layer_start(layers)});
    std::set<std::vector<int>> outputs;
    for (std::uint64_t input = 0; input < 1U << n; ++input)
      outputs.insert(run(prefix, bits_of(input, n)));
    CHECK(count_outputs(network, layers, {}).digits == std::to_string(outputs.size()));
  }
  CHECK(found > 300);
}

TEST_CASE("joins of a million states lose none") {
  // A star takes the minimum to its hub: that is 0 beside any other bits, or all wires are 1.
  const auto star = [](Wire hub, Wire end, Comparators comparators = {}) {
    for (Wire wire = hub + 1; wire < end; ++wire) comparators.push_back({hub, wire});
    return comparators;
  };
  const auto outputs = [](std::size_t n, const Comparators& comparators) {
    const Network network = Network::from_comparators(n, comparators);
    return count_outputs(network, network.depth(), {}).digits;
  };
  CHECK(outputs(21, star(0, 21)) == std::to_string((1 << 20) + 1));
  // Comparing two hubs confuses just one pair of states: a 1 on either hub alone, and all else 1.
  Comparators twins = star(11, 22, star(0, 11));
  twins.push_back({0, 11});
  CHECK(outputs(22, twins) == std::to_string(1025 * 1025 - 1));
}

TEST_CASE("output counts are exact past 64 bits") {
  const auto network = std::get<Network>(build("pairwise", {.inputs = 128}));
  CHECK(count_outputs(network, 1, {}).digits == "3433683820292512484657849089281");  // 3^64
  CHECK(count_outputs(network, 5, {}).digits == "3302980323776721");  // 7581^4, a Dedekind number
}

TEST_CASE("in a wide sorter, only an added comparator is redundant") {
  Comparators comparators = batcher(128);
  comparators.push_back({5, 90});
  const Network network = Network::from_comparators(128, comparators);
  const Redundancy redundancy = find_redundant(network);
  REQUIRE(redundancy.redundant.size() == 1);
  CHECK(comparators_of(network)[redundancy.redundant[0]] == std::vector<Wire>{5, 90});
  CHECK(redundancy.undecided.empty());
}

TEST_CASE("a pruned network is right, and needs each of its comparators") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    Random random(seed);
    const std::size_t n = 2 + random.below(7);
    Comparators comparators = random_comparators(random, n, 3, 3);
    for (const auto& comparator : batcher(n)) comparators.push_back(comparator);
    Property property = random_property(random, n);
    if (property == Property::sorts_descending()) property = Property::sorts();
    const Pruned pruned = prune(Network::from_comparators(n, comparators), property);
    CHECK(pruned.minimal);
    CHECK(holds_everywhere(pruned.network, property));
    for (std::size_t index = 0; index < pruned.network.size(); ++index) {
      Comparators fewer = comparators_of(pruned.network);
      fewer.erase(fewer.begin() + index);
      CHECK_FALSE(holds_everywhere(Network::from_comparators(n, fewer), property));
    }
  }
  CHECK(prune(Network(3, {{{0, 1}}})).verdict.outcome == Outcome::refuted);
}

TEST_CASE("no single one can be dropped from a counterexample") {
  Comparators comparators = batcher(64);
  comparators.erase(comparators.begin() + 300);
  const Network network = Network::from_comparators(64, comparators);
  std::vector<int> input =
      bits_of(checked_verify(network, Property::sorts()).counterexample.value().input);
  for (int& bit : input) {
    if (bit == 0) continue;
    bit = 0;
    CHECK(holds_on(network, Property::sorts(), input));
    bit = 1;
  }
}

}  // namespace
}  // namespace weft::test
