#include "engine/verify/bdd/diagrams.hpp"
#include "tests/support/oracle.hpp"

#include <bitset>

namespace weft::test {
namespace {

TEST_CASE("diagrams agree with truth tables, through collections in a store that is nearly full") {
  constexpr bdd::Variable variables = 8;
  using Table = std::bitset<1 << variables>;
  for (const std::uint64_t bytes : {40'000, 1 << 24}) {
    Random random(bytes);
    bdd::Diagrams store(bytes, [] {});
    std::vector<std::pair<bdd::Function, Table>> held(2 * variables);
    for (std::size_t step = 0; step < 20'000 / case_step(); ++step) {
      const auto& [f, a] = held[random.below(held.size())];
      const auto& [g, b] = held[random.below(held.size())];
      const auto& [h, c] = held[random.below(held.size())];
      const auto variable = static_cast<bdd::Variable>(random.below(variables));
      const std::uint64_t sum = random.below(30);
      Table own, given, enough;
      for (unsigned row = 0; row < own.size(); ++row) {
        own[row] = (row >> variable & 1) != 0;
        given[row] = a[row | 1U << variable];
        enough[row] = (row & 7) + 5 * (row >> 5) >= sum;
      }
      const std::vector<std::pair<bdd::Function, Table>> made{
          {store.variable(variable), own},
          {store.and_(f, store.not_(g)), a & ~b},
          {store.or_(f, g), a | b},
          {store.xor_(f, g), a ^ b},
          {store.choose(f, g, h), (a & b) | (~a & c)},
          {store.given(f, variable, true), given},
          {store.at_least({{0, 1}, {7, 20}, {1, 2}, {2, 4}, {5, 5}, {6, 10}}, sum), enough}};
      const auto& [function, table] = held[random.below(held.size())] =
          made[random.below(made.size())];
      Table walked;
      for (unsigned row = 0; row < walked.size(); ++row) {
        bdd::Edge edge = function.edge();
        while (edge > bdd::one)
          edge = (row >> store.top(edge) & 1) != 0 ? store.high(edge) : store.low(edge);
        walked[row] = edge == bdd::one;
      }
      CHECK(walked == table);
      CHECK((function == held[0].first) == (table == held[0].second));
    }
  }
}

}  // namespace
}  // namespace weft::test
