// Seeded samples through the kernel. It finds faults at any size, and proves nothing.
#include "engine/lower/lower.hpp"
#include "engine/lower/violation.hpp"
#include "engine/support/integers.hpp"
#include "engine/verify/random/sampler.hpp"
#include "engine/verify/sweep/sweep.hpp"

#include <algorithm>

namespace weft {
namespace {

using kernels::block_bits;

std::optional<SorterLoop> loop_for(const Job& job) {
  const Network* network = job.question.network();
  return network != nullptr && SorterLoop::suits(*network)
             ? std::optional(SorterLoop(*network, job.target))
             : std::nullopt;
}

// After a loop, only the check is left. A network keeps the number of ones.
Program sampling_program(Job& job, bool after_loop) {
  Program program(job.question.inputs());
  const std::vector<Value> inputs = input_values(program.inputs);
  const std::vector<Value> outputs =
      after_loop ? inputs : lower(program, job.question, inputs, job.control.poller());
  program.outputs = {
      violation(program, job.question, outputs, weight_by_counting(program, inputs))};
  return program;
}

// A loop has a routine for each width of sorter, and a list of the wires.
std::uint64_t bytes_to_sample(const Job& job) {
  const Network* network = job.question.network();
  const std::uint64_t operations = estimated_operations(job.question);
  if (network == nullptr || !SorterLoop::suits(*network)) return bytes_to_compile(job, operations);
  return 2 * operations + bytes_to_compile(job, 8 * (network->arity() + network->inputs()));
}

class SampleSweep : public Sweep {
 public:
  SampleSweep(Job& job, std::uint64_t samples)
      : samples_(samples),
        seed_(job.options.seed),
        tables_(job.question, seed_),
        loop_(loop_for(job)),
        kernel_(sampling_program(job, loop_.has_value()), {.alarm = true}, job.target,
                static_cast<double>(samples) / block_bits, job.control.poller()),
        chunk_samples_(block_bits * steps_per_chunk(estimated_operations(job.question))) {}

  std::uint64_t inputs() const override { return samples_; }
  std::uint64_t chunks() const override { return ceil_div(samples_, chunk_samples_); }

  // Changing what a seed draws means changing this number, and the version of checkpoints.
  std::uint64_t signature() const override { return 1; }

  Tally run(std::uint64_t chunk, Workspace& workspace) const override {
    const std::uint64_t samples = std::min(chunk_samples_, samples_ - chunk * chunk_samples_);
    Sampler sampler(tables_, Random(seed_, chunk));
    const std::size_t n = tables_.question.inputs();
    workspace.blocks.resize(loop_ ? 2 * n : n);
    const std::span inputs = std::span(workspace.blocks).first(n);
    const std::span checked = std::span(workspace.blocks).last(n);
    kernels::Block alarm{};
    for (std::uint64_t done = 0; done < samples; done += block_bits) {
      sampler.fill(inputs);
      if (loop_) {
        std::ranges::copy(inputs, checked.begin());
        loop_->run(checked.data(), workspace.loop);
      }
      if (kernel_.run({checked.data(), &alarm, 1}, workspace.scratch) == 1) continue;
      const std::size_t lane = first_lane(alarm);
      if (done + lane >= samples) break;
      Bits input;
      for (const kernels::Block& wire : inputs) {
        input += ((wire.words[lane / 64] >> (lane % 64)) & 1) != 0 ? '1' : '0';
      }
      return {done + lane + 1, input};
    }
    return {samples, std::nullopt};
  }

 private:
  std::uint64_t samples_;
  std::uint64_t seed_;
  SampleTables tables_;
  std::optional<SorterLoop> loop_;
  kernels::Kernel kernel_;
  std::uint64_t chunk_samples_;
};

}  // namespace

Fault check_samples(Job& job) {
  job.method = Method::random;
  job.need_room_for(bytes_to_sample(job), "the kernel");
  return run_main_sweep(SampleSweep(job, job.options.samples), job);
}

Fault glance_at_samples(Job& job) {
  if (!job.has_room_for(bytes_to_sample(job))) return std::nullopt;
  job.method = Method::random;
  // Wide networks have more faults that are rare, and cost more to check in other ways.
  const std::uint64_t samples = job.question.inputs() <= 64 ? 8192 : 65536;
  return run_sweep(SampleSweep(job, samples), job);
}

}  // namespace weft
