#include "engine/verify/designer/throughput.hpp"

#include <atomic>
#include <chrono>
#include <cmath>

#include "engine/lower/keys.hpp"
#include "engine/lower/lower.hpp"
#include "engine/lower/sorter_loop.hpp"
#include "engine/support/integers.hpp"
#include "engine/support/random.hpp"
#include "engine/support/threads.hpp"
#include "engine/verify/sweep/sweep.hpp"

namespace weft {
namespace {

using Clock = std::chrono::steady_clock;
using kernels::Block;

double since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

std::vector<Block> random_blocks(std::size_t count) {
  std::vector<Block> blocks(count);
  Random random(0);
  for (Block& block : blocks) {
    for (std::uint64_t& word : block.words) word = random.next();
  }
  return blocks;
}

// A compiled model. It makes each thread a function that runs for a moment, and returns its steps.
struct Compiled {
  std::function<std::function<std::size_t()>()> worker;
  bool generated;

  double steps_per_second(double seconds, std::size_t threads = 1) const {
    std::vector<std::function<std::size_t()>> workers(threads);
    for (auto& each : workers) (each = worker())();
    std::atomic<std::uint64_t> steps = 0;
    const Clock::time_point start = Clock::now();
    run_workers(threads, [&](std::size_t number) {
      do steps += workers[number]();
      while (since(start) < seconds);
    });
    return static_cast<double>(steps) / since(start);
  }
};

Compiled as_kernel(Program program, kernels::Target target) {
  const std::size_t inputs = program.inputs, outputs = program.outputs.size();
  const auto kernel = std::make_shared<kernels::Kernel>(std::move(program), kernels::Layout(),
                                                        target, kernels::many_steps);
  // As many steps a call as keep the data in the first-level cache.
  const std::size_t steps =
      round_up(std::max<std::size_t>(1, 256 / (inputs + outputs)), kernel->steps_at_once());
  const std::uint64_t calls = 1 + steps_per_chunk(kernel->operations()) / steps / 4;
  const auto worker = [=] {
    return [=, from = random_blocks(steps * inputs), to = std::vector<Block>(steps * outputs),
            scratch = kernels::Kernel::Scratch()]() mutable {
      for (std::uint64_t call = 0; call < calls; ++call)
        kernel->run({from.data(), to.data(), steps}, scratch);
      return calls * steps;
    };
  };
  return {worker, kernel->is_generated()};
}

Compiled on_bits(const Model& model, kernels::Target target) {
  if (const auto* network = std::get_if<Network>(&model);
      network != nullptr && SorterLoop::suits(*network)) {
    const auto loop = std::make_shared<SorterLoop>(*network, target);
    const auto worker = [loop, inputs = network->inputs()] {
      return [loop, wires = random_blocks(inputs), scratch = SorterLoop::Scratch()]() mutable {
        loop->run(wires.data(), scratch);
        return std::size_t{1};
      };
    };
    return {worker, loop->is_generated()};
  }
  return std::visit(
      [&](const auto& held) {
        Program program(held.inputs());
        program.outputs = lower(program, held, input_values(held.inputs()));
        return as_kernel(std::move(program), target);
      },
      model);
}

Compiled on_keys(const Network& network, KeyType type) {
  Program program(network.inputs(), lane_of(type));
  KeyCoder coder(program, KeyOrder(type, /*descending=*/false));
  std::vector<Value> keys = input_values(network.inputs());
  for (Value& key : keys) key = coder.encode(key);
  keys = lower(program, network, std::move(keys));
  const auto [first, count] = Question(network, std::nullopt).outputs();
  for (std::size_t wire = first; wire < first + count; ++wire)
    program.outputs.push_back(coder.decode(keys[wire]));
  return as_kernel(std::move(program), kernels::default_target());
}

// On keys, a k-sorter is spelled out in about k log^2 k / 4 comparators.
bool is_small_enough_for_keys(const Network& network) {
  double comparators = 0;
  for (std::size_t index = 0; index < network.size(); ++index) {
    const auto k = static_cast<double>(network.comparator(index).size());
    comparators += k * (1 + std::log2(k) * std::log2(k)) / 4;
  }
  return comparators + static_cast<double>(network.inputs()) < 1 << 20;
}

}  // namespace

Throughput measure_throughput(const Model& model, double seconds, std::size_t most_threads) {
  Throughput result;
  const kernels::Target allowed = kernels::default_target();
  for (const kernels::Isa isa : kernels::supported_isas()) {
    for (const bool generate : {false, true}) {
      if (generate && !(allowed.generate && kernels::can_generate(isa))) continue;
      const Clock::time_point start = Clock::now();
      const Compiled compiled = on_bits(model, {isa, generate});
      const double compiling = since(start);
      if (compiled.generated == generate)
        result.bits.push_back(
            {isa, generate, compiling, compiled.steps_per_second(seconds) * kernels::block_bits});
    }
    if (isa == allowed.isa) break;
  }

  const auto* network = std::get_if<Network>(&model);
  std::optional<Compiled> of_int32;
  const auto lanes = [](std::size_t bytes) {
    return static_cast<double>(kernels::block_bytes) / static_cast<double>(bytes);
  };
  for (const char kind :
       std::string_view(network != nullptr && is_small_enough_for_keys(*network) ? "iuf" : "")) {
    for (std::size_t bytes = kind == 'f' ? 4 : 1; bytes <= 8; bytes *= 2) {
      const Compiled compiled = on_keys(*network, {kind, bytes});
      result.keys.push_back({{kind, bytes}, compiled.steps_per_second(seconds / 2) * lanes(bytes)});
      if (kind == 'i' && bytes == 4) of_int32 = compiled;
    }
  }
  const Compiled compiled = on_bits(model, allowed);
  const std::size_t most = thread_count(most_threads);
  for (std::size_t doubled = 1; doubled < 2 * most; doubled *= 2) {
    const std::size_t threads = std::min(doubled, most);
    result.threads.push_back(
        {threads, compiled.steps_per_second(seconds / 2, threads) * kernels::block_bits,
         of_int32 ? of_int32->steps_per_second(seconds / 2, threads) * lanes(4) : 0});
  }
  return result;
}

}  // namespace weft
