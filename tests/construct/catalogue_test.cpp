// The catalogue's entries, and what the planner makes of them.
#include "engine/construct/known/derive.hpp"
#include "engine/construct/known/four_way.hpp"
#include "engine/construct/plan.hpp"
#include "tests/support/oracle.hpp"

namespace weft::test {
namespace {

Cost cost_built(std::string_view kind, std::size_t n, std::size_t k, Minimize goal) {
  const auto network = std::get<Network>(build(kind, {.inputs = n, .arity = k, .minimize = goal}));
  return {network.depth(), network.size()};
}

TEST_CASE("every entry of the catalogue is proved, and is what its line says") {
  const std::vector<Entry>& entries = Catalogue::built_in().entries();
  for (std::size_t index = 0; index < entries.size(); index += case_step() * case_step()) {
    const Entry& entry = entries[index];
    CAPTURE(entry.name());
    const Network network = network_of(entry.inputs, entry.sequence());
    CHECK(network.size() == entry.cost.size);
    CHECK(network.depth() == entry.cost.depth);
    CHECK(network.arity() <= entry.arity);
    check_mentions(std::string(entry.origin), "from");
    CHECK(verify(network, entry.property()).outcome == Outcome::proved);
    if (entry.inputs <= 10) CHECK(holds_everywhere(network, entry.property()));
  }
}

TEST_CASE("the catalogue has every cell, and the planner builds nothing worse") {
  for (const bool median : {false, true}) {
    for (std::size_t k = 2; k <= 8; ++k) {
      for (std::size_t n = k + 1; n <= (k == 2 ? 64 : 32); n += case_step()) {
        for (const Minimize goal : {Minimize::size, Minimize::depth}) {
          const Entry* entry = Catalogue::built_in().best(median, n, k, goal);
          REQUIRE(entry != nullptr);
          CAPTURE(entry->name());
          CHECK(
              !is_better(entry->cost, cost_built(median ? "median" : "sorter", n, k, goal), goal));
        }
      }
    }
  }
}

TEST_CASE("no entry is worse than what a larger one gives") {
  const Catalogue& catalogue = Catalogue::built_in();
  for (std::size_t index = 0; index < catalogue.entries().size(); index += case_step()) {
    const Entry& cell = catalogue.entries()[index];
    CAPTURE(cell.name());
    for (const Derived& derived :
         derive(catalogue, cell.inputs, cell.arity, cell.property(), true)) {
      for (const Minimize goal : {Minimize::size, Minimize::depth}) {
        const Entry* best = catalogue.best(cell.median, cell.inputs, cell.arity, goal);
        CHECK(!is_better(packed_cost(derived.sequence), best->cost, goal));
      }
    }
  }
}

TEST_CASE("the planner builds the best known sorters up to 16 inputs, and medians up to 13") {
  const std::array sizes{1U, 3U, 5U, 9U, 12U, 16U, 19U, 25U, 29U, 35U, 39U, 45U, 51U, 56U, 60U};
  const std::array depths{1U, 3U, 3U, 5U, 5U, 6U, 6U, 7U, 7U, 8U, 8U, 9U, 9U, 9U, 9U};
  for (std::size_t n = 2; n <= 16; ++n) {
    CHECK(cost_built("sorter", n, 2, Minimize::size).size <= sizes[n - 2]);
    CHECK(cost_built("sorter", n, 2, Minimize::depth).depth == depths[n - 2]);
  }
  const std::array medians{3U, 7U, 13U, 19U, 25U, 32U};
  for (std::size_t n = 3; n <= 13; n += 2)
    CHECK(cost_built("median", n, 2, Minimize::size).size <= medians[n / 2 - 1]);
}

TEST_CASE("all that is derived from entries has its property") {
  Random random(4);
  for (std::size_t round = 0; round < 150; round += case_step()) {
    const std::size_t n = 3 + random.below(7), k = 2 + random.below(3), at = random.below(n);
    const std::array properties{Property::sorts(),     Property::median(),
                                Property::majority(),  Property::select(at),
                                Property::top(at + 1), Property::merges(at, n - at)};
    const Property& property = properties[round / case_step() % properties.size()];
    const std::vector<Derived> all = derive(Catalogue::built_in(), n, k, property, true);
    CHECK(!all.empty());
    for (const Derived& derived : all) {
      CAPTURE(property.name());
      CAPTURE(derived.how);
      CHECK(holds_everywhere(network_of(n, derived.sequence), property));
    }
  }
}

TEST_CASE("entries are parts of larger networks, which never lose to the planner without them") {
  std::size_t gains = 0;
  for (const std::size_t n : {33, 70, 129, 1000}) {
    for (const std::size_t k : {2, 3, 6}) {
      for (const std::string_view kind : {"sorter", "median"}) {
        const BuildOptions options{
            .inputs = n, .arity = k, .minimize = n % 2 == 0 ? Minimize::size : Minimize::depth};
        const Network with = Plan(kind, options, false).build();
        const Network without = Plan(kind, options, false, Catalogue::none()).build();
        const Cost cost{with.depth(), with.size()}, plain{without.depth(), without.size()};
        CHECK(!is_better(plain, cost, options.minimize));
        gains += is_better(cost, plain, options.minimize) ? 1 : 0;
        CHECK(verify(with, {}, {.method = Method::random, .samples = 8192}).outcome ==
              Outcome::unrefuted);
      }
    }
  }
  CHECK(gains >= 12);
}

TEST_CASE("the four-way merge merges lists of any lengths, at the cost that it says") {
  Random random(5);
  for (std::size_t round = 0; round < 200; round += case_step()) {
    FourWayMerge merge(round % 2 == 0 ? Minimize::size : Minimize::depth);
    FourWayMerge::Lengths lengths{};
    std::array<Wires, 4> lists;
    Wire n = 0;
    for (std::size_t i = 0; i < 4; ++i) {
      lengths[i] = random.below(round % 4 == 0 ? 70 : 9);
      while (lists[i].size() < lengths[i]) lists[i].push_back(n++);
    }
    std::vector<std::array<Wire, 2>> pairs;
    merge.draw(lists, 0, [&](Wire low, Wire high, std::size_t layer) {
      CHECK(layer < merge.cost(lengths).depth);
      pairs.push_back({low, high});
    });
    CHECK(pairs.size() == merge.cost(lengths).size);
    for (int trial = 0; trial < 50; ++trial) {
      std::vector<std::uint64_t> keys(n);
      for (std::uint64_t& key : keys) key = random.below(1000);
      for (std::size_t i = 0, first = 0; i < 4; first += lengths[i++])
        std::ranges::sort(std::span(keys).subspan(first, lengths[i]));
      for (const auto [low, high] : pairs) {
        if (keys[high] < keys[low]) std::swap(keys[low], keys[high]);
      }
      CHECK(std::ranges::is_sorted(keys));
    }
  }
}

TEST_CASE("above the catalogue, the planner merges four ways") {
  CHECK(cost_built("sorter", 128, 2, Minimize::size).size <= 1427);
  CHECK(cost_built("sorter", 256, 2, Minimize::size).size <= 3709);
  for (const std::size_t n : {65, 101, 190}) {
    const Model sorter = build("sorter", {.inputs = n, .minimize = Minimize::size});
    CHECK(verify(std::get<Network>(sorter), Property::sorts()).outcome == Outcome::proved);
  }
}

TEST_CASE("a catalogue keeps the smallest and the shallowest, and reads what it writes") {
  Catalogue catalogue("weft-catalogue 1\n");
  const Sequence deep{0b11, 0b110, 0b1100}, wide{0b11, 0b1100, 0b101, 0b1010};
  CHECK(catalogue.offer(false, 4, 2, joined(deep, deep), "first"));
  CHECK(catalogue.offer(false, 4, 2, deep, "second"));
  CHECK(catalogue.offer(false, 4, 2, wide, "third"));
  CHECK(!catalogue.offer(false, 4, 2, deep, "again"));
  const std::string text = catalogue.text();
  const Catalogue read(text);
  CHECK(read.entries().size() == 2);
  CHECK(read.best(false, 4, 3, Minimize::size)->origin == "second");
  CHECK(read.best(false, 4, 2, Minimize::depth)->sequence() == wide);
  check_mentions(error_of([] { Catalogue("weft-catalogue 2\n"); }), "line 1");
  check_mentions(error_of([] { Catalogue("weft-catalogue 1\n\nsorter 4 2 x\n"); }), "line 3");
}

}  // namespace
}  // namespace weft::test
