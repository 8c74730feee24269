#include "engine/lower/sorter_loop.hpp"

#include <algorithm>
#include <numeric>

#include "tests/support/oracle.hpp"
#include "weft/build.hpp"
#include "weft/verify.hpp"

namespace weft {
namespace {

TEST_CASE("a loop over sorters computes what scalar code does") {
  Random random(5);
  constexpr std::size_t n = 200;
  std::vector<std::vector<Wire>> sorters;
  for (std::size_t count = 0; count < 30; ++count) {
    std::vector<Wire> wires(n);
    std::iota(wires.begin(), wires.end(), 0);
    for (std::size_t i = 1; i < n; ++i) std::swap(wires[i], wires[random.below(i + 1)]);
    wires.resize(2 + random.below(random.one_in(2) ? 8 : 40));
    sorters.push_back(wires);
  }
  std::vector<kernels::Block> inputs(n);
  for (kernels::Block& block : inputs)
    std::ranges::generate(block.words, [&] { return random.next(); });
  const auto lane_of = [](const std::vector<kernels::Block>& blocks, std::size_t lane) {
    std::vector<bool> bits;
    bits.reserve(blocks.size());
    for (const kernels::Block& block : blocks)
      bits.push_back((block.words[lane / 64] >> lane % 64 & 1) != 0);
    return bits;
  };
  for (const kernels::Target target : test::all_targets()) {
    std::vector<kernels::Block> wires = inputs;
    SorterLoop::Scratch scratch;
    SorterLoop(Network::from_comparators(n, sorters), target).run(wires.data(), scratch);
    for (std::size_t lane = 0; lane < kernels::block_bits; lane += 7) {
      std::vector<bool> bits = lane_of(inputs, lane);
      for (const std::vector<Wire>& sorter : sorters) {
        auto zeros = std::ranges::count_if(sorter, [&](Wire wire) { return !bits[wire]; });
        for (const Wire wire : sorter) bits[wire] = zeros-- <= 0;
      }
      CHECK(bits == lane_of(wires, lane));
    }
  }
}

TEST_CASE("sampling through a loop over sorters refutes only a broken network") {
  const Network whole = build_sorter({.inputs = 4096, .arity = 64});
  REQUIRE(SorterLoop::suits(whole));
  std::vector<std::vector<Wire>> sorters;
  for (std::size_t index = 0; index + 1 < whole.size(); ++index)
    sorters.emplace_back(whole.comparator(index).begin(), whole.comparator(index).end());
  const VerifyOptions options{.method = Method::random, .samples = 1 << 16};
  CHECK(verify(whole, {}, options).outcome == Outcome::unrefuted);
  CHECK(verify(Network::from_comparators(4096, sorters), {}, options).outcome == Outcome::refuted);
}

}  // namespace
}  // namespace weft
