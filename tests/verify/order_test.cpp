// Everything that `order` claims on the way is checked, and not only its verdicts.
#include "engine/verify/order/order.hpp"
#include "engine/support/integers.hpp"
#include "engine/verify/order/neighbours.hpp"
#include "engine/verify/order/prover.hpp"
#include "tests/support/oracle.hpp"
#include "weft/build.hpp"

#include <algorithm>
#include <bit>
#include <set>

namespace weft::test {
namespace {

using order::BitMatrix;

TEST_CASE("the bound on neighbours is never too high, and mostly exact") {
  std::size_t exact = 0, all = 0;
  order::NeighbourBound bound;
  for (std::uint64_t seed = 0; seed < 1500; seed += case_step()) {
    CAPTURE(seed);
    Random random(seed);
    const order::Range rows{random.below(120), 1 + random.below(8)},
        columns{random.below(120), 1 + random.below(20)};
    const std::uint64_t sparseness = 2 + random.below(6);
    BitMatrix edges(140, 1);
    for (std::size_t i = 0; i < 140 * 140 / sparseness; ++i)
      edges.set(random.below(140), random.below(140));
    std::vector<std::uint32_t> fewest(rows.size + 1, 99);
    for (unsigned chosen = 0; chosen < 1U << rows.size; ++chosen) {
      std::uint32_t neighbours = 0;
      for (std::size_t j = 0; j < columns.size; ++j) {
        bool found = false;
        for (std::size_t i = 0; i < rows.size; ++i)
          found = found || ((chosen >> i & 1) != 0 && edges.get(rows.first + i, columns.first + j));
        neighbours += found ? 1 : 0;
      }
      fewest[std::popcount(chosen)] = std::min(fewest[std::popcount(chosen)], neighbours);
    }
    const auto found = bound.of(edges, edges.transposed(), rows, columns);
    for (std::size_t s = 0; s <= rows.size; ++s, ++all) {
      CHECK(found[s] <= fewest[s]);
      exact += found[s] == fewest[s] ? 1 : 0;
    }
  }
  CHECK(exact > all * 2 / 3);
}

TEST_CASE("every pair that a layer of sorters leaves in order is so on all inputs") {
  for (std::uint64_t seed = 0; seed < 600; seed += case_step()) {
    CAPTURE(seed);
    Random random(seed);
    const std::size_t n = 6 + random.below(8);
    order::Relation relation(n, 1);
    std::set<std::vector<int>> states;
    for (std::uint64_t input = 0; input < 1U << n; ++input) states.insert(bits_of(input, n));
    for (int depth = 0; depth < 4; ++depth) {
      std::vector<Wire> wires = indices(n);
      random.shuffle(std::span(wires));
      order::Layer layer;
      for (std::size_t first = random.below(2), size = 0;
           (size = 2 + random.below(4), first + size <= n); first += size)
        layer.emplace_back(&wires[first], wires.data() + first + size);
      relation.apply(layer, [] {});
      const Network network(n, {layer});
      std::set<std::vector<int>> next;
      for (const std::vector<int>& state : states) next.insert(run(network, state));
      states = std::move(next);
      for (Wire pair = 0; pair < n * n; ++pair) {
        const Wire low = pair / n, high = pair % n;
        const bool holds = std::ranges::all_of(
            states, [&](const auto& state) { return state[low] <= state[high]; });
        CHECK((holds || !relation.is_below(low, high)));
      }
    }
  }
}

// The simpler network has the same answer, and the order at its cut is so on all inputs.
void check_findings(const Question& question, const OrderFindings& findings, bool right) {
  const Network& simpler = findings.network;
  CHECK(holds_everywhere(simpler, question.property()) == right);
  Comparators before;
  for (std::size_t i = 0; i < simpler.size(); ++i) {
    if (findings.cut.is_before[i])
      before.emplace_back(simpler.comparator(i).begin(), simpler.comparator(i).end());
  }
  const Network start = Network::from_comparators(simpler.inputs(), before);
  for (const auto& [low, high] : findings.cut.ordered) {
    const Question pair = Question(start, question.property()).about_order_of({low, high});
    CHECK(verify(pair, {.method = Method::exhaustive}, kernels::default_target()).outcome ==
          Outcome::proved);
  }
}

TEST_CASE("order proves no mutant that fails, and most that hold") {
  const std::vector<Network> networks = constructions(3, 13);
  std::size_t holding = 0, proved = 0;
  const std::size_t count = mutant_count(3000);
  for (std::uint64_t seed = 0; seed < count; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const auto [network, property] = mutant_of(random, networks[random.below(networks.size())]);
    const bool right = is_right(network, property, seed);
    const Outcome outcome =
        checked_verify(network, property, {.method = Method::order, .threads = 1}).outcome;
    CHECK((outcome == Outcome::unrefuted || (right && outcome == Outcome::proved)));
    holding += right ? 1 : 0;
    proved += outcome == Outcome::proved ? 1 : 0;
    if (outcome == Outcome::proved || seed % (count > 10000 ? 64 : 8) != 0) continue;
    const Question question(network, property);
    const VerifyOptions options{.threads = 1};
    Control control(options);
    Job job{question, options, kernels::default_target(), control};
    const std::optional<OrderFindings> findings = try_order(job, /*helped=*/true);
    CHECK((findings || right));
    if (findings && network.inputs() < 11) check_findings(question, *findings, right);
  }
  MESSAGE(holding, " of ", count, " mutants hold, and order proves ", proved);
  CHECK(holding > count / 3);
  CHECK(proved > holding * 2 / 3);
}

TEST_CASE("order proves large networks, and none of their mutants that sampling refutes") {
  const std::vector<std::pair<std::string, BuildOptions>> kinds{
      {"cube", {.inputs = 343}},
      {"depth8", {.inputs = 500}},
      {"hypercube", {.inputs = 300, .arity = 16}},
      {"hypercube-majority", {.inputs = 511, .arity = 25}},
      {"depth4-majority", {.inputs = 243}},
      {"parker-parberry", {.inputs = 1100, .arity = 36}},
      {"odd-even-merge", {.inputs = 201}},
      {"bitonic", {.inputs = 130}},
      {"pairwise", {.inputs = 100}},
      {"balanced", {.inputs = 70}},
      {"balanced", {.inputs = 417}},
      {"sloping", {.inputs = 280}},
      {"multiway", {.inputs = 179, .arity = 18, .minimize = Minimize::size}},
      {"median", {.inputs = 179, .minimize = Minimize::size}},
      {"median", {.inputs = 380, .arity = 20, .minimize = Minimize::size}},
      {"top", {.inputs = 674, .arity = 14, .minimize = Minimize::size, .top = 519}},
      {"blocks", {.inputs = 150, .arity = 10}},
      {"median", {.inputs = 255, .arity = 16}},
      {"merger", {.inputs = 300, .arity = 5}}};
  std::size_t refuted = 0, tried = 0;
  for (const auto& kind : kinds) {
    CAPTURE(kind.first);
    const auto network = std::get<Network>(build(kind.first, kind.second));
    CHECK(verify(network).outcome == Outcome::proved);
    CHECK(verify(network, {}, {.method = Method::order}).outcome == Outcome::proved);
    Random random(7);
    for (std::size_t trial = 0; trial < (mutant_count(3000) + 999) / 1000; ++trial, ++tried) {
      Comparators comparators = comparators_of(network);
      mutate(random, network.inputs(), comparators);
      const Network mutant = Network::from_comparators(network.inputs(), comparators);
      const Verdict sampled =
          verify(mutant, network.notes.property, {.method = Method::random, .samples = 1 << 15});
      if (sampled.outcome != Outcome::refuted) continue;
      ++refuted;
      CHECK(verify(mutant, network.notes.property, {.method = Method::order}).outcome ==
            Outcome::unrefuted);
    }
  }
  MESSAGE(refuted, " of ", tried, " large mutants are refuted by sampling");
  CHECK(refuted > tried / 3);
}

TEST_CASE("order and sets prove together what neither does alone") {
  // Sorted lists from the catalogue, which the rules leave open, and then sorted columns.
  constexpr Wire length = 28;
  Comparators comparators;
  const auto list =
      std::get<Network>(build("sorter", {.inputs = length, .minimize = Minimize::size}));
  for (Wire first = 0; first < length * 8; first += length) {
    for (std::vector<Wire> wires : comparators_of(list)) {
      for (Wire& wire : wires) wire += first;
      comparators.push_back(wires);
    }
  }
  for (Wire column = 0; column < length; ++column) {
    std::vector<Wire>& wires = comparators.emplace_back();
    for (Wire row = 0; row < 8; ++row) wires.push_back(length * row + column);
  }
  const Network table = Network::from_comparators(length * 8, comparators);
  const Question corner =
      Question(table, std::nullopt).about_order_of({length - 1, length * 8 - 1});
  const Question rows = Question(table, std::nullopt).about_order_of(indices(length));
  for (const Question& question : {corner, rows}) {
    CHECK(verify(question, {}, kernels::default_target()).outcome == Outcome::proved);
  }
  const VerifyOptions options;
  Control control(options);
  Job job{rows, options, kernels::default_target(), control};
  CHECK_FALSE(try_order(job, /*helped=*/true).has_value());
  CHECK(verify(rows, {.method = Method::order}, kernels::default_target()).outcome ==
        Outcome::unrefuted);
}

}  // namespace
}  // namespace weft::test
