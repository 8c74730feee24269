#include "engine/support/integers.hpp"
#include "engine/verify/sets/collect.hpp"
#include "engine/verify/sweep/stream.hpp"
#include "tests/support/oracle.hpp"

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

}  // namespace
}  // namespace weft::test
