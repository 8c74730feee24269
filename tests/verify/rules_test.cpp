// Each rule beside the relation, by itself, against all the inputs of small mutants.
#include "engine/lower/lower.hpp"
#include "engine/support/integers.hpp"
#include "engine/verify/order/bands.hpp"
#include "engine/verify/order/conclusions.hpp"
#include "engine/verify/order/lattice.hpp"
#include "engine/verify/order/prover.hpp"
#include "engine/verify/order/ranks.hpp"
#include "engine/verify/sets/mirror.hpp"
#include "engine/verify/sweep/stream.hpp"
#include "tests/support/oracle.hpp"
#include "weft/build.hpp"

#include <algorithm>
#include <bit>

namespace weft::test {
namespace {

const kernels::Poll never_stop = [] {};

// Bit i of an output is wire i.
std::vector<unsigned> all_outputs(std::size_t n, const Comparators& comparators) {
  std::vector<unsigned> states = indices(std::size_t{1} << n);
  for (const std::vector<Wire>& wires : comparators) {
    std::vector<unsigned> highest{0};
    for (auto wire = wires.rbegin(); wire != wires.rend(); ++wire)
      highest.push_back(highest.back() | 1U << *wire);
    for (unsigned& state : states)
      state = (state & ~highest.back()) | highest[ones_in(state & highest.back())];
    std::ranges::sort(states);
    states.erase(std::unique(states.begin(), states.end()), states.end());
  }
  return states;
}

// Returns the number of pairs that it claims.
std::size_t check_pairs(const order::Relation& relation, const Comparators& comparators) {
  const std::size_t n = relation.wires();
  std::vector<unsigned> above(n, ~0U);
  for (const unsigned output : all_outputs(n, comparators)) {
    for (Wire wire = 0; wire < n; ++wire) above[wire] &= (output >> wire & 1) != 0 ? output : ~0U;
  }
  std::size_t claimed = 0, wrong = 0;
  for (Wire pair = 0; pair < n * n; ++pair) {
    if (pair / n == pair % n || !relation.is_below(pair / n, pair % n)) continue;
    ++claimed;
    wrong += (above[pair / n] >> (pair % n) & 1) == 0 ? 1 : 0;
  }
  CHECK(wrong == 0);
  return claimed;
}

Comparators damaged(Random& random, const Network& network) {
  Comparators comparators = comparators_of(network);
  for (std::size_t faults = random.below(3); faults > 0 && !comparators.empty(); --faults)
    mutate(random, network.inputs(), comparators);
  return comparators;
}

TEST_CASE("the lattice and bands claim only pairs that are in order") {
  std::vector<Network> networks = constructions(3, 10);
  std::erase_if(networks, [](const Network& network) { return network.arity() > 2; });
  std::array<std::size_t, 2> sorted{};
  const std::size_t count = mutant_count(2000);
  for (std::uint64_t seed = 0; seed < count; ++seed) {
    CAPTURE(seed);
    Random random(seed, 4);
    const Network& network = networks[random.below(networks.size())];
    const std::size_t n = network.inputs();
    Comparators comparators = damaged(random, network);
    for (std::vector<Wire>& wires : comparators) wires.resize(2);
    order::Piece piece{std::vector(n, true)};
    for (const std::vector<Wire>& wires : comparators) piece.add(wires);
    const order::Relation start(n, 1);
    sorted[0] += check_pairs(order::through_lattice(piece, start, never_stop), comparators) ==
                         n * (n - 1) / 2
                     ? 1
                     : 0;
    // Any layers that keep the order will do, so that every mutant gets there.
    std::optional<order::Piece> layered = order::along_axes(piece);
    if (!layered) {
      layered = piece;
      const Network packed = order::as_network(piece);
      for (std::uint32_t layer = 0; layer < packed.depth(); ++layer)
        layered->layers.resize(packed.layer_start(layer + 1), layer);
    }
    const order::Relation end =
        order::Prover(never_stop, {}, 1 << 20).run(*layered, start, order::Steps::bands).end;
    sorted[1] += check_pairs(end, comparators) == n * (n - 1) / 2 ? 1 : 0;
  }
  MESSAGE("of ", count, " mutants, the lattice sorts ", sorted[0], " and bands ", sorted[1]);
  CHECK(std::ranges::min(sorted) > count / 20);
}

TEST_CASE("bounds on ranks claim only values that a wire has at that weight") {
  const std::vector<Network> networks = constructions(4, 10);
  std::size_t by_ranks = 0, by_pairs = 0;
  const std::size_t count = mutant_count(2000);
  for (std::uint64_t seed = 0; seed < count; ++seed) {
    CAPTURE(seed);
    Random random(seed, 5);
    const Network& original = networks[random.below(networks.size())];
    const std::size_t n = original.inputs();
    const Comparators comparators =
        random.one_in(2) ? damaged(random, original)
                         : random_comparators(random, n, 2 + random.below(12), 2 + random.below(5));
    const Network network = Network::from_comparators(n, comparators);
    std::vector<order::Layer> layers(network.depth());
    order::Relation end(n, 1);
    for (std::size_t layer = 0; layer < layers.size(); ++layer) {
      for (std::size_t i = network.layer_start(layer); i < network.layer_start(layer + 1); ++i)
        layers[layer].emplace_back(network.comparator(i).begin(), network.comparator(i).end());
      end.apply(layers[layer], never_stop);
    }
    std::vector<order::AtWeight> ranked;
    for (std::size_t ones = 0; ones <= n; ++ones) ranked.push_back({ones, Bits(n, '?')});
    std::vector<order::AtWeight> paired = ranked;
    order::add_values_by_ranks(ranked, order::Relation(n, 1), layers, never_stop);
    end.add_values(paired, never_stop);
    std::size_t wrong = 0;
    for (const unsigned output : all_outputs(n, comparators)) {
      for (Wire wire = 0; wire < n; ++wire) {
        const char opposite = (output >> wire & 1) != 0 ? '0' : '1';
        wrong += ranked[ones_in(output)].values[wire] == opposite ||
                         paired[ones_in(output)].values[wire] == opposite
                     ? 1
                     : 0;
      }
    }
    CHECK(wrong == 0);
    for (std::size_t ones = 0; ones <= n; ++ones) {
      by_ranks += n - std::ranges::count(ranked[ones].values, '?');
      by_pairs += n - std::ranges::count(paired[ones].values, '?');
    }
  }
  MESSAGE("pairs give ", by_pairs, " values, and ranks ", by_ranks);
  CHECK(by_pairs > 20 * count);
  CHECK(by_ranks > by_pairs);
}

TEST_CASE("the rule for neighbours proves just the networks of neighbours that sort") {
  std::size_t proved = 0;
  const std::size_t count = mutant_count(2000);
  for (std::uint64_t seed = 0; seed < count; ++seed) {
    CAPTURE(seed);
    Random random(seed, 6);
    const std::size_t n = 2 + random.below(7);
    Comparators comparators(random.below(2 * n * n));
    for (std::vector<Wire>& wires : comparators) {
      wires = indices(std::min<std::size_t>(n, random.one_in(4) ? 3 : 2));
      const std::uint64_t first = random.below(n + 1 - wires.size());
      for (Wire& wire : wires) wire += first;
    }
    const bool is_damaged = random.one_in(2) && !comparators.empty();
    if (is_damaged) mutate(random, n, comparators);
    const Network network = Network::from_comparators(n, comparators);
    const bool says = order::sorts_by_neighbours(Question(network, std::nullopt), never_stop);
    const bool sorts = is_right(network, Property::sorts(), seed);
    CHECK((is_damaged ? sorts || !says : sorts == says));
    proved += says ? 1 : 0;
  }
  CHECK(proved > count / 10);
}

TEST_CASE("half the inputs decide a network that is its own mirror image") {
  std::array<std::size_t, 2> halved{};  // that sort, and that do not
  const std::size_t count = mutant_count(2000);
  for (std::uint64_t seed = 0; seed < count; ++seed) {
    CAPTURE(seed);
    Random random(seed, 7);
    const std::size_t n = 2 + random.below(11);
    Comparators comparators;
    for (std::vector<Wire> wires :
         random_comparators(random, n, random.below(n * n), 2 + random.below(3))) {
      std::ranges::sort(wires);
      comparators.push_back(wires);
      std::ranges::reverse(wires);
      for (Wire& wire : wires) wire = static_cast<Wire>(n - 1 - wire);
      // A comparator that meets its image does not commute with it.
      if (std::ranges::find_first_of(wires, comparators.back()) == wires.end()) {
        comparators.push_back(wires);
      } else if (wires != comparators.back()) {
        comparators.pop_back();
      }
    }
    const bool is_damaged = random.one_in(3) && !comparators.empty();
    if (is_damaged) mutate(random, n, comparators);
    const Network network = Network::from_comparators(n, comparators);
    if (!is_own_mirror_image(Question(network, std::nullopt))) {
      CHECK(is_damaged);
      continue;
    }
    const Outcome outcome = outcome_of(network, Property::sorts(), [&](Job& job) {
      const std::vector<StateSet> groups = input_groups(job.question);
      const Product half(pointers_to(groups), Product::UpTo(n / 2), job.target.isa);
      const std::vector<std::uint32_t> inputs = indices(std::size_t{1} << n);
      CHECK(half.size() ==
            std::ranges::count_if(inputs, [&](unsigned input) { return ones_in(input) <= n / 2; }));
      return check_product(
          half,
          [&](Program& program, std::vector<Value> values) {
            return lower(program, network, std::move(values));
          },
          network.size(), job);
    });
    CHECK(outcome ==
          (is_right(network, Property::sorts(), seed) ? Outcome::proved : Outcome::refuted));
    ++halved[outcome == Outcome::proved ? 0 : 1];
  }
  CHECK(std::ranges::min(halved) > count / 20);
}

}  // namespace
}  // namespace weft::test
