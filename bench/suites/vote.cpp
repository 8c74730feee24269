// Rates in bytes of input a second. Arguments: the vectors; the KiB of all of them together.
#include "weft/vote.hpp"

#include <benchmark/benchmark.h>

#include <algorithm>

#include "bench/suites/rate.hpp"
#include "kernels/cpu.hpp"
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

using Bytes16 = std::uint64_t __attribute__((vector_size(16)));
using Bytes32 = std::uint64_t __attribute__((vector_size(32)));
using Bytes64 = std::uint64_t __attribute__((vector_size(64)));

// XORs three vectors in the first pass and four more in each later one, over tiles that keep the
// result in the first-level cache.
template <class Register>
[[gnu::always_inline]] inline void xor_all(const Vectors& vectors, Block* out) {
  constexpr std::size_t tile = 8192 / sizeof(Register);
  const auto* const data = reinterpret_cast<const Register*>(vectors.data);
  auto* const result = reinterpret_cast<Register*>(out);
  const std::size_t length = vectors.blocks * sizeof(Block) / sizeof(Register);
  const Register* const last = data + vectors.count * length;
  for (std::size_t first = 0; first < length; first += tile) {
    const std::size_t end = std::min(length, first + tile);
    for (std::size_t i = first; i < end; ++i)
      result[i] = data[i] ^ data[length + i] ^ data[2 * length + i];
    for (const Register* row = data + 3 * length; row < last; row += 4 * length) {
      for (std::size_t i = first; i < end; ++i)
        result[i] ^= row[i] ^ row[length + i] ^ row[2 * length + i] ^ row[3 * length + i];
    }
  }
}

// Each ISA gets its own width: gcc passes a wider vector through the stack, which slows it.
[[gnu::target("avx512f")]] void xor_avx512(const Vectors& in, Block* out) {
  xor_all<Bytes64>(in, out);
}
[[gnu::target("avx2")]] void xor_avx2(const Vectors& in, Block* out) { xor_all<Bytes32>(in, out); }
void xor_sse2(const Vectors& in, Block* out) { xor_all<Bytes16>(in, out); }

void xor_rate(benchmark::State& state) {
  using kernels::Isa;
  const Isa isa = kernels::default_target().isa;
  const auto run = isa == Isa::avx512 ? xor_avx512 : isa == Isa::avx2 ? xor_avx2 : xor_sse2;
  Vectors vectors(state);
  for ([[maybe_unused]] auto _ : state) {
    run(vectors, vectors.result.data());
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
