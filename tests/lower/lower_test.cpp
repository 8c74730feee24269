#include "engine/lower/lower.hpp"

#include <algorithm>

#include "engine/support/integers.hpp"
#include "kernels/kernel.hpp"
#include "tests/support/oracle.hpp"

namespace weft::test {
namespace {

TEST_CASE("both forms of a k-sorter sort bits of every weight") {
  Random random(1);
  for (std::size_t k = 1; k <= 140; ++k) {
    std::vector<kernels::Block> inputs(k);
    std::vector<kernels::Block> expected(k);
    for (std::size_t lane = 0; lane < kernels::block_bits; ++lane) {
      std::vector<std::uint64_t> bits(k);
      std::fill_n(bits.rbegin(), lane % (k + 1), 1);
      for (auto* blocks : {&expected, &inputs}) {
        for (std::size_t i = 0; i < k; ++i) (*blocks)[i].words[lane / 64] |= bits[i] << (lane % 64);
        random.shuffle(std::span(bits));
      }
    }
    for (const auto sort : {sort_by_network, sort_by_counting}) {
      Program program(k);
      program.outputs = input_values(k);
      sort(program, program.outputs);
      std::vector<kernels::Block> outputs(k);
      kernels::Kernel::Scratch scratch;
      kernels::Kernel(program, {}, all_targets()[k % all_targets().size()], 1)
          .run({inputs.data(), outputs.data(), 1}, scratch);
      CHECK(std::ranges::equal(outputs, expected, std::ranges::equal, &kernels::Block::words,
                               &kernels::Block::words));
    }
  }
}

TEST_CASE("a wide k-sorter takes a linear number of operations") {
  for (const std::size_t k : {100, 1024, 50000}) {
    Program program(k);
    const std::size_t before = program.operations.size();
    std::vector<Value> values = input_values(k);
    lower_comparator(program, indices(k), values);
    CHECK(program.operations.size() - before < 5 * k);
  }
}

}  // namespace
}  // namespace weft::test
