// Rates of the bit-sliced kernels, in source comparators times inputs a second.
#include <benchmark/benchmark.h>
#include <xbyak/xbyak.h>

#include "bench/suites/rate.hpp"
#include "engine/lower/lower.hpp"
#include "engine/lower/sorter_loop.hpp"
#include "engine/lower/violation.hpp"
#include "engine/support/threads.hpp"
#include "kernels/kernel.hpp"
#include "weft/build.hpp"
#include "weft/verify.hpp"

namespace weft {
namespace {

Network batcher(std::size_t n) { return std::get<Network>(build("odd-even-merge", {.inputs = n})); }

// The limit without fusion: one AND and one OR a comparator, on registers, with no dependencies.
class AndOrLoop : public Xbyak::CodeGenerator {
 public:
  static constexpr int comparators = 56;

  explicit AndOrLoop(bool wide) : CodeGenerator(4096, Xbyak::DontSetProtectRWE) {
    Xbyak::Label loop;
    L(loop);
    for (int i = 0; i < comparators; ++i) {
      const int to = 2 + 2 * (i % 7);
      wide ? vpandd(Xbyak::Zmm(to), zmm0, zmm1) : vpand(Xbyak::Ymm(to), ymm0, ymm1);
      wide ? vpord(Xbyak::Zmm(to + 1), zmm0, zmm1) : vpor(Xbyak::Ymm(to + 1), ymm0, ymm1);
    }
    dec(rdi);
    jnz(loop);
    vzeroupper();
    ret();
    setProtectModeRE();
  }
  ~AndOrLoop() override { setProtectModeRW(false); }  // NOLINT(bugprone-exception-escape)
};

void and_or_loop(benchmark::State& state) {
  const kernels::Isa isa = kernels::default_target().isa;
  if (!kernels::can_generate(isa)) return state.SkipWithError("needs AVX2");
  const bool wide = isa == kernels::Isa::avx512;
  const AndOrLoop loop(wide);
  constexpr std::size_t rounds = 2'000'000;
  const auto threads = static_cast<std::size_t>(state.range(0));
  for ([[maybe_unused]] auto _ : state) {
    run_workers(threads, [&](std::size_t) { loop.getCode<void (*)(std::size_t)>()(rounds); });
  }
  set_rate(state,
           static_cast<double>(threads * rounds * AndOrLoop::comparators * (wide ? 512 : 256)));
}
BENCHMARK(and_or_loop)->Arg(1)->Arg(2)->UseRealTime();

void run_verify(benchmark::State& state, std::size_t n, const VerifyOptions& options) {
  const Network network = batcher(n);
  std::uint64_t inputs = 0;
  for ([[maybe_unused]] auto _ : state) inputs = verify(network, {}, options).inputs_checked;
  set_rate(state, static_cast<double>(inputs * network.size()));
}

// Each run stops after 40 ms, so that it meets the same noise as the loop that it is set against.
void exhaustive_32(benchmark::State& state) {
  run_verify(state, 32,
             {.method = Method::exhaustive,
              .time_limit = 0.04,
              .threads = static_cast<std::size_t>(state.range(0))});
}
BENCHMARK(exhaustive_32)->Arg(1)->Arg(2)->UseRealTime()->Iterations(1);

void random_256(benchmark::State& state) {
  run_verify(state, 256, {.method = Method::random, .samples = 1 << 24, .threads = 1});
}
BENCHMARK(random_256);

void run_kernel(benchmark::State& state, const Program& program, bool alarm, bool generate,
                double work) {
  constexpr std::size_t steps = 4;
  const kernels::Kernel kernel(program, {.alarm = alarm}, {kernels::default_target().isa, generate},
                               kernels::many_steps);
  std::vector<kernels::Block> inputs(steps * program.inputs);
  std::vector<kernels::Block> outputs(steps * program.outputs.size());
  kernels::Kernel::Scratch scratch;
  for ([[maybe_unused]] auto _ : state) kernel.run({inputs.data(), outputs.data(), steps}, scratch);
  set_rate(state, work * steps * kernels::block_bits);
}

// Loads its inputs, sorts them and checks the order. Arguments: the inputs; whether generated.
void checking_kernel(benchmark::State& state) {
  const Network network = batcher(static_cast<std::size_t>(state.range(0)));
  Program program(network.inputs());
  program.outputs = {out_of_order(program, lower(program, network, input_values(program.inputs)))};
  run_kernel(state, program, true, state.range(1) != 0, static_cast<double>(network.size()));
}
BENCHMARK(checking_kernel)->ArgsProduct({{32, 64, 256}, {0, 1}});

// Arguments: the arity; whether by counting. The rate is of sorters.
void k_sorter(benchmark::State& state) {
  constexpr std::size_t rounds = 16;
  Program program(static_cast<std::size_t>(state.range(0)));
  program.outputs = input_values(program.inputs);
  for (std::size_t round = 0; round < rounds; ++round) {
    (state.range(1) != 0 ? sort_by_counting : sort_by_network)(program, program.outputs);
  }
  run_kernel(state, program, false, true, rounds);
}
BENCHMARK(k_sorter)->ArgsProduct({{3, 4, 5, 6, 7, 8, 16, 256}, {0, 1}});

// Arguments: the inputs and the arity of the planner's sorter.
Network huge_sorter(const benchmark::State& state) {
  return build_sorter({.inputs = static_cast<std::size_t>(state.range(0)),
                       .arity = static_cast<std::size_t>(state.range(1))});
}

void sorter_loop(benchmark::State& state) {
  const Network network = huge_sorter(state);
  const SorterLoop loop(network, kernels::default_target());
  std::vector<kernels::Block> wires(network.inputs());
  SorterLoop::Scratch scratch;
  loop.run(wires.data(), scratch);
  for ([[maybe_unused]] auto _ : state) loop.run(wires.data(), scratch);
  set_rate(state, kernels::block_bits);
}
BENCHMARK(sorter_loop)->Args({4096, 64})->Args({65536, 256});

// Reads the wires of each sorter in turn, and then writes them.
[[gnu::target_clones("avx512f", "avx2", "default")]] void read_and_write(
    std::span<const Wire> sorter, kernels::Block* wires) {
  using Bits = std::uint64_t __attribute__((vector_size(kernels::block_bytes)));
  Bits all{};
  for (const Wire wire : sorter) all ^= *reinterpret_cast<Bits*>(wires + wire);
  for (const Wire wire : sorter) *reinterpret_cast<Bits*>(wires + wire) = all;
}

void read_write_loop(benchmark::State& state) {
  const Network network = huge_sorter(state);
  std::vector<kernels::Block> wires(network.inputs());
  for ([[maybe_unused]] auto _ : state) {
    for (std::size_t index = 0; index < network.size(); ++index)
      read_and_write(network.comparator(index), wires.data());
    benchmark::ClobberMemory();
  }
  set_rate(state, kernels::block_bits);
}
BENCHMARK(read_write_loop)->Args({4096, 64})->Args({65536, 256});

}  // namespace
}  // namespace weft
