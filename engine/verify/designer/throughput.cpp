#include "engine/verify/designer/throughput.hpp"

#include <algorithm>
#include <chrono>

#include "engine/lower/lower.hpp"
#include "engine/support/random.hpp"
#include "engine/verify/sweep/sweep.hpp"

namespace weft {
namespace {

using Clock = std::chrono::steady_clock;

double since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

Throughput measure(const Program& program, kernels::Target target, double seconds) {
  const Clock::time_point compiling = Clock::now();
  const kernels::Kernel kernel(program, {}, target, kernels::many_steps);
  const double compile_seconds = since(compiling);

  // As many steps a call as keep the data in the first-level cache.
  const std::size_t steps =
      std::max<std::size_t>(1, 256 / (program.inputs + program.outputs.size()));
  std::vector<kernels::Block> inputs(steps * program.inputs);
  std::vector<kernels::Block> outputs(steps * program.outputs.size());
  Random random(0);
  for (kernels::Block& block : inputs) {
    for (std::uint64_t& word : block.words) word = random.next();
  }
  kernels::Kernel::Scratch scratch;
  const std::uint64_t calls = 1 + steps_per_chunk(kernel.operations()) / steps;
  double done = 0;
  const Clock::time_point start = Clock::now();
  do {
    for (std::uint64_t call = 0; call < calls; ++call)
      kernel.run({inputs.data(), outputs.data(), steps}, scratch);
    done += static_cast<double>(calls * steps * kernels::block_bits);
  } while (since(start) < seconds);
  return {target.isa, kernel.is_generated(), compile_seconds, done / since(start)};
}

}  // namespace

std::vector<Throughput> measure_throughput(const Model& model, double seconds) {
  const Program program = std::visit(
      [](const auto& held) {
        Program lowered(held.inputs());
        lowered.outputs = lower(lowered, held, input_values(held.inputs()));
        return lowered;
      },
      model);
  const kernels::Target allowed = kernels::default_target();
  std::vector<Throughput> results;
  for (const kernels::Isa isa : kernels::supported_isas()) {
    results.push_back(measure(program, {isa, false}, seconds));
    if (allowed.generate && kernels::can_generate(isa)) {
      const Throughput generated = measure(program, {isa, true}, seconds);
      if (generated.generated) results.push_back(generated);
    }
    if (isa == allowed.isa) break;
  }
  return results;
}

}  // namespace weft
