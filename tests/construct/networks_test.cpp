#include <algorithm>
#include <set>

#include "engine/construct/catalogue.hpp"
#include "engine/construct/paper/s_sorted.hpp"
#include "engine/construct/plan.hpp"
#include "tests/support/oracle.hpp"

namespace weft::test {
namespace {

// Builds, and checks all that can be seen without running the network.
Network built(std::string_view kind, const BuildOptions& options) {
  const Plan plan(kind, options, false);
  Network network = plan.build();
  CHECK(network.inputs() == options.inputs);
  CHECK(network.arity() <= options.arity.value_or(plan.chosen().arity));
  CHECK(network.size() <= plan.design().cost().size);
  CHECK(network.depth() <= plan.chosen().cost.depth);
  CHECK(network.depth() >= plan.depth_lower_bound());
  if (plan.is_depth_exact(plan.chosen())) CHECK(network.depth() == plan.chosen().cost.depth);
  bool standard = true;
  for (std::size_t i = 0; i < network.size(); ++i)
    standard = standard && std::ranges::is_sorted(network.comparator(i));
  CHECK(standard);
  return network;
}

void check_proved(std::string_view kind, const BuildOptions& options) {
  CAPTURE(kind);
  CAPTURE(options.inputs);
  CAPTURE(options.arity.value_or(0));
  const Network network = built(kind, options);
  static std::set<std::pair<std::string, Comparators>> proved;  // many requests give one network
  if (!proved.emplace(network.notes.property.value().name(), comparators_of(network)).second)
    return;
  CHECK(verify(network).outcome == Outcome::proved);
}

bool accepts(std::string_view kind, const BuildOptions& options) {
  return error_of([&] { Plan(kind, options, false); }) == "no error";
}

TEST_CASE("every construction and the planner are proved for all n <= 40 and k <= 16") {
  for (const Kind& kind : kinds()) {
    if (kind.role == Kind::circuit) continue;
    std::size_t accepted = 0;
    for (std::size_t n = 1; n <= 40; n += case_step()) {
      for (std::size_t k = 1; k <= 16; k += case_step()) {
        BuildOptions options{.inputs = n, .arity = k == 1 ? std::nullopt : std::optional(k)};
        if (kind.name == "select") options.rank = n * k % 17 * n / 17;
        if (kind.name == "top") options.top = 1 + n * k % 17 * n / 17;
        if (kind.name == "merger") options.first = k * n / 16;
        if (!accepts(kind.name, options)) continue;
        ++accepted;
        check_proved(kind.name, options);
        options.minimize = Minimize::size;
        if (kind.role == Kind::goal) check_proved(kind.name, options);
      }
    }
    CHECK(accepted >= 150 / case_step() / case_step());
  }
}

TEST_CASE("larger networks are proved where sets reaches") {
  check_proved("sorter", {.inputs = 49, .arity = 7});
  check_proved("sorter", {.inputs = 64, .arity = 8});
  check_proved("sorter", {.inputs = 100, .arity = 6});
  check_proved("majority", {.inputs = 99, .arity = 16});
  check_proved("merger", {.inputs = 777, .arity = 10, .first = 300});
  check_proved("cube", {.inputs = 125});
  check_proved("cube", {.inputs = 81, .dimensions = 4});
  check_proved("cube", {.inputs = 250, .dimensions = 4});
  check_proved("cube", {.inputs = 243, .dimensions = 5});
  check_proved("depth4-majority", {.inputs = 243});
  check_proved("columnsort", {.inputs = 72});
  check_proved("parker-parberry", {.inputs = 81, .arity = 9});
  check_proved("bitonic", {.inputs = 300});
  check_proved("bose-nelson", {.inputs = 111});
}

std::size_t steps_mentioning(const Plan& plan, std::string_view words) {
  return static_cast<std::size_t>(std::ranges::count_if(plan.design().steps, [&](const Step& step) {
    return step.what.find(words) != std::string::npos;
  }));
}

TEST_CASE("the paper's steps are proved at sizes where they really run") {
  const BuildOptions two_levels{.inputs = 81, .arity = 9};
  const Plan merges("s-sorter", two_levels, false);
  CHECK(steps_mentioning(merges, "merge s-sorted") == 2);
  CHECK(merges.property().first() < 60);
  check_proved("s-sorter", two_levels);

  const BuildOptions staged{.inputs = 150, .arity = 36};
  const Plan sorter("hypercube", staged, false);
  CHECK(steps_mentioning(sorter, "two-stage") >= 2);
  CHECK(sorter.design().remark.empty());
  check_proved("hypercube", staged);

  const Plan majority("hypercube-majority", {.inputs = 81, .arity = 16}, false);
  CHECK(steps_mentioning(majority, "in the middle") >= 2);
  CHECK(majority.design().remark.empty());
  check_proved("hypercube-majority", {.inputs = 81, .arity = 16});

  check_mentions(built("hypercube", {.inputs = 1000, .arity = 4}).notes.json.at("construction"),
                 "finished the job");
}

TEST_CASE("the merge lemma's bound holds, and is reached") {
  Random random(1);
  std::size_t tight = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    const std::size_t arrays = 2 + random.below(3), columns = 2 + random.below(4),
                      rows = 2 + random.below(8);
    const std::size_t length = columns * rows, s = random.below(std::min<std::size_t>(length, 9));
    const Network layer =
        built("s-merge",
              {.inputs = arrays * length, .arity = arrays * rows, .arrays = arrays, .unsorted = s});
    std::vector<int> input;
    const std::uint64_t noise = random.next(), start = random.below(length - s + 1);
    for (std::size_t at = 0; at < arrays * length; ++at) {
      const std::size_t place = at % length;
      input.push_back(place < start ? 0
                      : place >= start + s
                          ? 1
                          : static_cast<int>((noise >> (trial % 2 == 0 ? place : at % 64)) & 1));
    }
    const std::size_t bound = merged_unsorted(arrays, s, columns);
    CHECK(holds_on(layer, Property::s_sorted(bound), input));
    tight += holds_on(layer, Property::s_sorted(bound - 1), input) ? 0 : 1;
  }
  CHECK(tight > 0);
}

TEST_CASE("large and ragged networks pass structured samples, at the planned depth") {
  Random random(2);
  for (const Kind& kind : kinds()) {
    if (kind.role == Kind::circuit || kind.name == "s-merge") continue;
    const bool quadratic = kind.name == "transposition" || kind.name == "bose-nelson";
    for (const std::size_t scale : {300, 2000, 9000}) {
      if (scale > 9000 / case_step()) continue;
      const std::size_t n = (scale + random.below(scale)) / (quadratic ? 30 : 1);
      BuildOptions options{.inputs = n};
      if (kind.default_arity != 0) options.arity = 4 + random.below(random.one_in(2) ? 20 : 600);
      if (kind.name == "select") options.rank = random.below(n);
      if (kind.name == "top") options.top = 1 + random.below(n);
      CAPTURE(kind.name);
      CAPTURE(n);
      CAPTURE(options.arity.value_or(0));
      const Verdict verdict =
          verify(built(kind.name, options), {}, {.method = Method::random, .samples = 8192});
      CHECK(verdict.outcome == Outcome::unrefuted);
    }
  }
}

TEST_CASE("the planner reaches the depths of the prototype") {
  struct Cell {
    std::size_t n, k, sorter, majority;
  };
  for (const Cell cell : std::initializer_list<Cell>{{9, 3, 4, 4},
                                                     {16, 4, 6, 6},
                                                     {64, 4, 15, 15},
                                                     {25, 5, 5, 5},
                                                     {49, 7, 6, 6},
                                                     {64, 8, 8, 8},
                                                     {512, 8, 21, 21},
                                                     {729, 9, 22, 22},
                                                     {100, 16, 6, 5},
                                                     {256, 16, 9, 8},
                                                     {4096, 16, 23, 23},
                                                     {1024, 32, 9, 8},
                                                     {1000, 64, 6, 5},
                                                     {4096, 64, 9, 8},
                                                     {100000, 64, 21, 20},
                                                     {4096, 256, 4, 3},
                                                     {65536, 256, 9, 8}}) {
    CAPTURE(cell.n);
    CAPTURE(cell.k);
    const Network sorter = built("sorter", {.inputs = cell.n, .arity = cell.k});
    const Network majority =
        built("majority", {.inputs = cell.n - 1 + cell.n % 2, .arity = cell.k});
    CHECK(sorter.depth() <= cell.sorter);
    CHECK(majority.depth() <= cell.majority);
    for (const Network* network : {&sorter, &majority}) {
      CHECK(verify(*network, {}, {.method = Method::random, .samples = 4096}).outcome ==
            Outcome::unrefuted);
    }
  }
}

TEST_CASE("the classic networks have their published sizes") {
  const auto size = [](std::string_view kind, std::size_t n) {
    return built(kind, {.inputs = n}).size();
  };
  CHECK(size("odd-even-merge", 32) == 191);
  CHECK(size("merge-exchange", 10) == 31);
  CHECK(size("pairwise", 32) == 191);
  CHECK(size("bitonic", 32) == 240);
  CHECK(size("bose-nelson", 16) == 65);
  CHECK(size("balanced", 16) == 128);
  CHECK(size("transposition", 10) == 45);
  CHECK(built("select", {.inputs = 64, .minimize = Minimize::size, .rank = 0}).size() == 63);
  CHECK(built("parker-parberry", {.inputs = 4096, .arity = 16}).depth() == 25);
  CHECK(built("cube", {.inputs = 216}).arity() == 72);
  CHECK(built("depth8", {.inputs = 65536}).depth() == 8);
}

TEST_CASE("what cannot be built is refused with the nearest that can") {
  const auto refusal = [](std::string_view kind, const BuildOptions& options) {
    return error_of([&] { build(kind, options); });
  };
  check_mentions(refusal("sorter", {.inputs = 0}), "-n 1");
  check_mentions(refusal("sorter", {.inputs = 5, .arity = 1}), "-k 2");
  check_mentions(refusal("cube", {.inputs = 216, .arity = 71}), "-k 72");
  check_mentions(refusal("hypercube", {.inputs = 50, .arity = 3}), "-k 4");
  check_mentions(refusal("select", {.inputs = 5, .rank = 9}), "--rank 4");
  check_mentions(refusal("transposition", {.inputs = 1000000}), "-n 16384");
  check_mentions(refusal("sorter", {.inputs = 1000000000}), "the nearest that works is -n");
  check_mentions(refusal("bitonic", {.inputs = 5, .rank = 1}), "does not take --rank");
  check_mentions(refusal("bitnic", {.inputs = 5}), "did you mean 'bitonic'");
}

}  // namespace
}  // namespace weft::test
