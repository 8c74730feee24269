#include "engine/batch/strategies.hpp"
#include "engine/batch/tasks.hpp"
#include "engine/support/integers.hpp"

#include <algorithm>

namespace weft {
namespace {

using kernels::block_bytes;

class LaneWorker {
 public:
  LaneWorker(const Slabs& slabs, const kernels::Kernel& kernel)
      : slabs_(slabs),
        kernel_(kernel),
        key_bytes_(slabs.job.type.bytes),
        lanes_(block_bytes / key_bytes_),
        inputs_(slabs.length),
        outputs_(slabs.job.kernel_outputs(slabs.length)),
        // Outputs that await conversion should stay in the first-level cache.
        most_steps_(slabs.job.converts(slabs.length) ? ceil_div(256, outputs_.size()) : saturated),
        staging_(slabs.job.converts(slabs.length) ? most_steps_ * outputs_.size() : 0) {}

  // An item is one block of columns in one slab.
  void operator()(std::size_t item, std::size_t end) {
    const std::size_t blocks = slabs_.inner / lanes_;
    while (item < end) {
      const std::size_t slab = item / blocks;
      const std::size_t steps = std::min({end - item, blocks - item % blocks, most_steps_});
      run(slab, item % blocks * lanes_, steps);
      item += steps;
      // The last columns overlap the block before, which this thread has just done.
      if (item % blocks == 0 && slabs_.inner % lanes_ != 0) run(slab, slabs_.inner - lanes_, 1);
    }
  }

 private:
  void run(std::size_t slab, std::size_t column, std::size_t steps) {
    const std::size_t results = slabs_.job.result_length(slabs_.length);
    const std::size_t result_bytes = slabs_.job.result_type().bytes;
    const auto result = [&](std::size_t i) {
      return slabs_.result + ((slab * results + i) * slabs_.inner + column) * result_bytes;
    };
    for (std::size_t i = 0; i < inputs_.size(); ++i) {
      inputs_[i] =
          slabs_.values + ((slab * slabs_.length + i) * slabs_.inner + column) * key_bytes_;
    }
    for (std::size_t i = 0; i < outputs_.size(); ++i) {
      outputs_[i] = staging_.empty() ? static_cast<void*>(result(i)) : &staging_[i * most_steps_];
    }
    kernel_.run({inputs_.data(), outputs_.data(), steps}, scratch_);
    for (std::size_t i = 0; i < results && !staging_.empty(); ++i) {
      convert(slabs_.job, outputs_[i], outputs_.back(), 1, steps * lanes_, result(i));
    }
  }

  const Slabs& slabs_;
  const kernels::Kernel& kernel_;
  const std::size_t key_bytes_;
  const std::size_t lanes_;
  std::vector<const void*> inputs_;
  std::vector<void*> outputs_;
  const std::size_t most_steps_;
  std::vector<kernels::Block> staging_;
  kernels::Kernel::Scratch scratch_;
};

}  // namespace

void run_in_lanes(const Slabs& slabs, const kernels::Kernel& kernel) {
  const std::size_t blocks = slabs.inner * slabs.job.type.bytes / block_bytes;
  // Several pages of each row, so that the prefetcher has a run to follow.
  const std::size_t grain = std::max<std::size_t>(task_bytes / block_bytes / slabs.length, 512);
  for_ranges(slabs.outer * blocks, grain, slabs.options.threads, slabs.options.on_progress,
             [&] { return LaneWorker(slabs, kernel); });
}

}  // namespace weft
