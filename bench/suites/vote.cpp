// Rates in bytes of input a second. Arguments: the vectors; the KiB of all of them together.
#include "weft/vote.hpp"

#include <benchmark/benchmark.h>

#include <algorithm>

#include "bench/suites/rate.hpp"
#include "kernels/frame.hpp"

namespace weft {
namespace {

using kernels::Block;

struct Vectors {
  explicit Vectors(const benchmark::State& state)
      : count(static_cast<std::size_t>(state.range(0))),
        blocks(static_cast<std::size_t>(state.range(1)) * 16 / count),
        result(blocks) {
    static std::vector<Block> memory(std::size_t{1} << 23, Block{{1, 2, 3, 4, 5, 6, 7, 8}});
    data = memory.data();
    for (std::size_t i = 0; i < count; ++i)
      views.push_back(std::as_bytes(std::span(data + i * blocks, blocks)));
  }

  double bytes() const { return static_cast<double>(count * blocks * sizeof(Block)); }

  std::size_t count, blocks;
  const Block* data;
  std::vector<Block> result;
  std::vector<std::span<const std::byte>> views;
};

void vote_rate(benchmark::State& state) {
  Vectors vectors(state);
  for ([[maybe_unused]] auto _ : state) {
    vote(vectors.views, std::as_writable_bytes(std::span(vectors.result)), {.threads = 1});
  }
  set_rate(state, vectors.bytes());
}

using Wide = std::uint64_t __attribute__((vector_size(64), may_alias));

// XORs three vectors in the first pass and four more in each later one, over tiles that keep the
// result in the first-level cache, in the widest registers that the CPU has.
[[gnu::target_clones("avx512f", "avx2", "default")]] void xor_all(const Wide* data,
                                                                  std::size_t count,
                                                                  std::size_t blocks,
                                                                  Wide* result) {
  constexpr std::size_t tile = 128;
  for (std::size_t first = 0; first < blocks; first += tile) {
    const std::size_t end = std::min(blocks, first + tile);
    for (std::size_t i = first; i < end; ++i)
      result[i] = data[i] ^ data[blocks + i] ^ data[2 * blocks + i];
    for (const Wide* row = data + 3 * blocks; row < data + count * blocks; row += 4 * blocks) {
      for (std::size_t i = first; i < end; ++i)
        result[i] ^= row[i] ^ row[blocks + i] ^ row[2 * blocks + i] ^ row[3 * blocks + i];
    }
  }
}

void xor_rate(benchmark::State& state) {
  Vectors vectors(state);
  for ([[maybe_unused]] auto _ : state) {
    xor_all(reinterpret_cast<const Wide*>(vectors.data), vectors.count, vectors.blocks,
            reinterpret_cast<Wide*>(vectors.result.data()));
    benchmark::ClobberMemory();
  }
  set_rate(state, vectors.bytes());
}

// Each count is 3 more than a multiple of 4, as xor_all needs.
const std::vector<std::vector<std::int64_t>> sizes{{3, 7, 15, 31, 63, 255, 1023}, {512, 512 << 10}};
BENCHMARK(vote_rate)->ArgsProduct(sizes);
BENCHMARK(xor_rate)->ArgsProduct(sizes);

}  // namespace
}  // namespace weft
