#include "engine/batch/voter.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

#include "engine/batch/tasks.hpp"
#include "engine/lower/lower.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/integers.hpp"

namespace weft {
namespace {

using kernels::Block;
using kernels::block_bytes;

// Input of up to this size is likely to be in the cache, where many streams cost nothing extra.
constexpr std::size_t cached_bytes = 2 << 20;
constexpr std::size_t largest_cached_group = 256;
// From memory: fewer streams than the 32 that the hardware prefetcher follows, and 16 KiB of each.
constexpr std::size_t largest_streamed_group = 24;
constexpr std::size_t tile_blocks = 256;
constexpr std::uint32_t prefetch_bytes = 256;

std::size_t threshold_of(std::size_t vectors, const VoteOptions& options) {
  if (options.threshold.value_or(0) > vectors) {
    fail("the threshold {} is more than the {} vectors", *options.threshold, vectors);
  }
  return options.threshold.value_or(options.ties_are_one ? (vectors + 1) / 2 : vectors / 2 + 1);
}

Program circuit_program(const Circuit& circuit, std::size_t vectors) {
  if (circuit.inputs() != vectors || circuit.outputs().size() != 1) {
    fail("the circuit has {} inputs and {} outputs, but a vote of {} vectors needs {} and 1",
         circuit.inputs(), circuit.outputs().size(), vectors, vectors);
  }
  Program program(vectors);
  program.outputs = lower(program, circuit, input_values(vectors));
  return program;
}

}  // namespace

struct Voter::Workspace {
  std::unique_ptr<Block[]> planes;
  std::vector<const void*> inputs;
  std::vector<void*> outputs;
  kernels::Kernel::Scratch scratch;
};

Voter::Voter(std::size_t vectors, std::size_t length, VoteOptions options, kernels::Target target)
    : options_(std::move(options)) {
  if (vectors == 0) fail("a vote needs at least 1 vector");
  if (int{options_.threshold.has_value()} + int{options_.ties_are_one} +
          int{options_.circuit != nullptr} >
      1) {
    fail("a threshold, a rule for ties and a circuit each decide the vote: give only one");
  }
  const bool cached = length <= cached_bytes / vectors;
  const kernels::Layout layout{.rows = true, .prefetch = cached ? 0 : prefetch_bytes};
  if (options_.circuit != nullptr) {
    stages_.push_back(
        {0, vectors,
         std::make_shared<kernels::Kernel>(circuit_program(*options_.circuit, vectors), layout,
                                           target, kernels::many_steps)});
    return;
  }
  const std::size_t threshold = threshold_of(vectors, options_);
  const std::size_t group =
      ceil_div(vectors, ceil_div(vectors, cached ? largest_cached_group : largest_streamed_group));
  KernelKey last_key{};
  for (std::size_t done = 0; done < vectors; done += group) {
    const auto planes = static_cast<std::size_t>(std::bit_width(done));
    const std::size_t count = std::min(group, vectors - done);
    const auto planes_after =
        done + count == vectors ? 0 : static_cast<std::size_t>(std::bit_width(done + count));
    const auto program = [&] {
      Program adding(planes + count);
      const std::vector<Value> inputs = input_values(adding.inputs);
      adding.outputs = count_ones(adding, std::span(inputs).last(count),
                                  {inputs.data(), inputs.data() + planes});
      if (planes_after == 0) adding.outputs = {at_least(adding, adding.outputs, threshold)};
      adding.outputs.resize(std::max<std::size_t>(planes_after, 1));
      return adding;
    };
    const KernelKey key{for_votes, planes, count, planes_after, planes_after == 0 ? threshold : 0};
    // Most stages are like the one before, and a look-up takes as long as one runs on short
    // vectors.
    stages_.push_back(
        {planes, count,
         key == last_key ? stages_.back().kernel : cached_kernel(key, layout, target, program)});
    last_key = key;
  }
}

void Voter::run_blocks(std::span<const std::span<const std::byte>> vectors, std::size_t offset,
                       std::size_t blocks, std::byte* result, Workspace& workspace) const {
  const std::size_t planes = stages_.back().planes;
  if (workspace.inputs.empty()) {
    // One block of slack keeps the planes out of each other's cache sets.
    const std::size_t pitch = std::min(tile_blocks, vectors[0].size() / block_bytes) + 1;
    if (planes > 0) workspace.planes = std::make_unique_for_overwrite<Block[]>(planes * pitch);
    for (std::size_t plane = 0; plane < planes; ++plane)
      workspace.outputs.push_back(&workspace.planes[plane * pitch]);
    workspace.inputs.resize(planes + stages_[0].vectors);
  }
  const std::size_t tile = planes == 0 ? blocks : tile_blocks;
  for (std::size_t done = 0; done < blocks; done += tile) {
    void* target = result + done * block_bytes;
    const std::span<const std::byte>* vector = vectors.data();
    for (const Stage& stage : stages_) {
      auto input = std::copy_n(workspace.outputs.begin(), stage.planes, workspace.inputs.begin());
      for (std::size_t i = 0; i < stage.vectors; ++i)
        *input++ = vector++->data() + offset + done * block_bytes;
      stage.kernel->run(
          {workspace.inputs.data(), &stage == &stages_.back() ? &target : workspace.outputs.data(),
           std::min(tile, blocks - done)},
          workspace.scratch);
    }
  }
}

// What is left of a block goes through copies, so that nothing past the vectors is touched.
void Voter::run_tail(std::span<const std::span<const std::byte>> vectors,
                     std::span<std::byte> result) const {
  const std::size_t tail = result.size() % block_bytes;
  if (tail == 0) return;
  std::vector<Block> copies(vectors.size());
  std::vector<std::span<const std::byte>> views;
  for (std::size_t i = 0; i < vectors.size(); ++i) {
    std::memcpy(&copies[i], vectors[i].last(tail).data(), tail);
    views.push_back(std::as_bytes(std::span(&copies[i], 1)));
  }
  std::array<std::byte, block_bytes> voted{};
  Workspace workspace;
  run_blocks(views, 0, 1, voted.data(), workspace);
  std::memcpy(result.last(tail).data(), voted.data(), tail);
}

void Voter::run(std::span<const std::span<const std::byte>> vectors,
                std::span<std::byte> result) const {
  for (std::size_t i = 0; i < vectors.size(); ++i) {
    if (vectors[i].size() != result.size()) {
      fail("vector {} has {} bytes, but the result has {}: the lengths must be equal", i,
           vectors[i].size(), result.size());
    }
  }
  // About 2 MiB of input for each task.
  const std::size_t grain = round_up(1 + (1 << 15) / vectors.size(), tile_blocks);
  for_ranges(result.size() / block_bytes, grain, options_.threads, options_.on_progress, [&] {
    return [&, workspace = std::make_shared<Workspace>()](std::size_t begin, std::size_t end) {
      run_blocks(vectors, begin * block_bytes, end - begin, &result[begin * block_bytes],
                 *workspace);
    };
  });
  run_tail(vectors, result);
}

void vote(std::span<const std::span<const std::byte>> vectors, std::span<std::byte> result,
          const VoteOptions& options) {
  Voter(vectors.size(), result.size(), options, kernels::default_target()).run(vectors, result);
}

}  // namespace weft
