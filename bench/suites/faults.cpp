// The share of single-comparator faults that the default budget of samples catches, beside uniform
// bits. A fault removes a comparator or moves one of its ends; it counts once an input confirms it.
#include <benchmark/benchmark.h>

#include <algorithm>

#include "engine/lower/lower.hpp"
#include "engine/lower/violation.hpp"
#include "engine/support/random.hpp"
#include "kernels/kernel.hpp"
#include "weft/build.hpp"

namespace weft {
namespace {

Network with_fault(const Network& network, Random& random) {
  std::vector<std::vector<Wire>> comparators;
  for (std::size_t i = 0; i < network.size(); ++i)
    comparators.emplace_back(network.comparator(i).begin(), network.comparator(i).end());
  const auto victim =
      comparators.begin() + static_cast<std::ptrdiff_t>(random.below(comparators.size()));
  const Wire beside = victim->back() ^ 1;
  if (random.one_in(2) || std::ranges::count(*victim, beside) > 0) {
    comparators.erase(victim);
  } else {
    victim->back() = beside;
  }
  return Network::from_comparators(network.inputs(), comparators);
}

bool uniform_bits_refute(const Network& network, Random& random) {
  const std::size_t steps = VerifyOptions().samples / kernels::block_bits;
  Program program(network.inputs());
  program.outputs = {out_of_order(program, lower(program, network, input_values(program.inputs)))};
  const kernels::Kernel kernel(program, {.alarm = true}, kernels::default_target(),
                               static_cast<double>(steps));
  std::vector<kernels::Block> inputs(network.inputs());
  kernels::Block alarm{};
  kernels::Kernel::Scratch scratch;
  for (std::size_t step = 0; step < steps; ++step) {
    for (kernels::Block& block : inputs)
      std::ranges::generate(block.words, [&] { return random.next(); });
    if (kernel.run({inputs.data(), &alarm, 1}, scratch) == 0) return true;
  }
  return false;
}

void faults(benchmark::State& state, const char* kind) {
  const auto network =
      std::get<Network>(build(kind, {.inputs = static_cast<std::size_t>(state.range(0))}));
  Random random(1);
  auto& count = state.counters;
  for ([[maybe_unused]] auto _ : state) {
    const Network faulty = with_fault(network, random);
    const bool caught = verify(faulty, {}, {.method = Method::random}).outcome == Outcome::refuted;
    const Outcome truth = caught ? Outcome::refuted : verify(faulty, {}, {.time_limit = 5}).outcome;
    count["confirmed"].value += truth == Outcome::refuted ? 1 : 0;
    count["undecided"].value += truth == Outcome::unrefuted ? 1 : 0;
    count["caught"].value += caught ? 1 : 0;
    count["uniform"].value +=
        truth == Outcome::refuted && uniform_bits_refute(faulty, random) ? 1 : 0;
  }
}
BENCHMARK_CAPTURE(faults, odd_even_merge, "odd-even-merge")->Arg(256)->Arg(1024)->Iterations(100);
BENCHMARK_CAPTURE(faults, bitonic, "bitonic")->Arg(256)->Arg(1024)->Iterations(100);
BENCHMARK_CAPTURE(faults, pairwise, "pairwise")->Arg(256)->Arg(1024)->Iterations(100);

}  // namespace
}  // namespace weft
