#include "engine/verify/bdd/slopes.hpp"

#include <unordered_map>

namespace weft::bdd {
namespace {

constexpr std::uint64_t prime = (std::uint64_t{1} << 61) - 1;

std::uint64_t plus(std::uint64_t a, std::uint64_t b) {
  return a + b >= prime ? a + b - prime : a + b;
}
std::uint64_t minus(std::uint64_t a, std::uint64_t b) { return plus(a, b == 0 ? 0 : prime - b); }
std::uint64_t times(std::uint64_t a, std::uint64_t b) {
  const __uint128_t product = static_cast<__uint128_t>(a) * b;
  return plus(static_cast<std::uint64_t>(product >> 61),
              static_cast<std::uint64_t>(product) & prime);
}

}  // namespace

std::optional<std::map<Variable, std::uint64_t>> slopes_of(Diagrams& store,
                                                           const Function& function,
                                                           std::uint64_t (*chance_of)(Variable),
                                                           std::size_t largest) {
  struct Visit {
    Variable variable;
    std::uint32_t low, high;
    std::uint64_t value, reached;  // the chances of a 1 from here, and of getting here
  };
  std::vector<Visit> visits{{no_variable, 0, 0, 0, 0}, {no_variable, 0, 0, 1, 0}};
  std::unordered_map<Edge, std::uint32_t> numbers{{zero, 0}, {one, 1}};
  const auto visit = [&](const auto& self, Edge edge) -> std::uint32_t {
    if (const auto found = numbers.find(edge); found != numbers.end()) return found->second;
    if (visits.size() > largest) return 0;
    store.step();
    const std::uint32_t low = self(self, store.low(edge));
    const std::uint32_t high = self(self, store.high(edge));
    const std::uint64_t rise = minus(visits[high].value, visits[low].value);
    const std::uint64_t chance = chance_of(store.top(edge)) % prime;
    visits.push_back({store.top(edge), low, high, plus(visits[low].value, times(chance, rise)), 0});
    return numbers[edge] = static_cast<std::uint32_t>(visits.size() - 1);
  };
  const std::uint32_t root = visit(visit, function.edge());
  if (visits.size() > largest) return std::nullopt;

  std::map<Variable, std::uint64_t> slopes;
  visits[root].reached = 1;
  for (std::size_t number = visits.size(); number-- > 2;) {
    store.step();
    const Visit& own = visits[number];
    Visit &low = visits[own.low], &high = visits[own.high];
    const std::uint64_t goes_high = times(own.reached, chance_of(own.variable) % prime);
    high.reached = plus(high.reached, goes_high);
    low.reached = plus(low.reached, minus(own.reached, goes_high));
    std::uint64_t& slope = slopes[own.variable];
    slope = plus(slope, times(own.reached, minus(high.value, low.value)));
  }
  return slopes;
}

}  // namespace weft::bdd
