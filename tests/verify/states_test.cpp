#include "engine/lower/lower.hpp"
#include "engine/support/integers.hpp"
#include "engine/verify/sets/collect.hpp"
#include "engine/verify/sweep/stream.hpp"
#include "tests/support/oracle.hpp"

#include <numeric>
#include <set>

namespace weft::test {
namespace {

TEST_CASE("a product keeps every bit of factors that straddle words") {
  const std::vector<Wire> wires = indices(150);
  const StateSet low = StateSet::sorted({wires.begin(), wires.begin() + 50});
  const StateSet high = StateSet::sorted({wires.begin() + 50, wires.end()});
  const StateSet both = StateSet::product(Factors{&low, &high});
  REQUIRE(both.size() == 51 * 101);
  std::size_t wrong = 0;
  for (std::size_t index = 0; index < both.size(); ++index) {
    for (std::size_t j = 0; j < wires.size(); ++j) {
      const bool one = j < 50 ? j >= 50 - index % 51 : j >= 150 - index / 51;
      wrong +=
          StateSet::bit(both.state(index), j) == one && StateSet::bit(both.input(index), j) == one
              ? 0
              : 1;
    }
  }
  CHECK(wrong == 0);
}

TEST_CASE("collecting keeps states apart whose hashes collide") {
  // Among this many, some tens of pairs share their 32 bits of hash. `mix` makes no two the same.
  constexpr std::size_t count = 500'000;
  StateSet states(indices(64));
  for (std::size_t i = 0; i < count; ++i) *states.extend(1) = mix(i);
  const Network network(64, {});
  const Question question(network, std::nullopt);
  const VerifyOptions options;
  Control control(options);
  Job job{question, options, kernels::default_target(), control};
  const Product product({&states}, {}, job.target.isa);
  std::vector<Value> values(64);
  Program identity = start_program(product, values);
  identity.outputs = values;
  CHECK(collect(product, identity, options.memory, job).value().size() == count);
}

TEST_CASE("collecting gives each state once, and in the same order on any threads") {
  for (const std::size_t half : {20, 50}) {
    Random random(half);
    std::vector<StateSet> factors;
    for (Wire first : {Wire{0}, static_cast<Wire>(half)}) {
      std::vector<Wire> wires(half);
      std::iota(wires.begin(), wires.end(), first);
      StateSet& factor = factors.emplace_back(wires);
      for (std::uint64_t i = 0; i < 400; ++i)
        std::fill_n(factor.extend(1), 2, i | random.below(2) << (half - 1));
    }
    const Network network = Network::from_comparators(
        2 * half, {{0, static_cast<Wire>(half)}, {1, static_cast<Wire>(half + 1)}});
    const Question question(network, std::nullopt);
    std::vector<std::vector<Bits>> runs;
    for (const std::size_t threads : {1, 2, 3}) {
      const VerifyOptions options{.threads = threads};
      Control control(options);
      Job job{question, options, kernels::default_target(), control};
      const Product product(pointers_to(factors), {}, job.target.isa);
      std::vector<Value> values(2 * half);
      Program program = start_program(product, values);
      program.outputs = values_on(product.wires(), lower(program, network, values));
      const StateSet set = collect(product, program, options.memory, job).value();
      std::vector<Bits>& inputs = runs.emplace_back(set.size(), Bits(2 * half, '?'));
      std::size_t wrong = 0;
      for (std::size_t i = 0; i < set.size(); ++i) {
        set.write_input(i, inputs[i]);
        const Bits output = evaluate(network, inputs[i]);
        for (std::size_t j = 0; j < 2 * half && i % 16 == 0; ++j)
          wrong += StateSet::bit(set.state(i), j) != (output[set.wires()[j]] == '1') ? 1 : 0;
      }
      CHECK(wrong == 0);
    }
    std::set<Bits> distinct;
    Bits input(2 * half, '?');
    for (std::size_t pair = 0; pair < 400 * 400; ++pair) {
      factors[0].write_input(pair / 400, input);
      factors[1].write_input(pair % 400, input);
      distinct.insert(evaluate(network, input));
    }
    CHECK(runs[0].size() == distinct.size());
    CHECK((runs[0] == runs[1] && runs[0] == runs[2]));
  }
}

}  // namespace
}  // namespace weft::test
