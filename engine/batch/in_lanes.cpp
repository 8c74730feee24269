// In a stack, a crop of one or a sliding window, neighbouring rows already lie in lanes. The kernel
// gets a pointer for each value of the row, and steps along the last axis.
#include <algorithm>

#include "engine/batch/finisher.hpp"
#include "engine/batch/strategies.hpp"
#include "engine/batch/tasks.hpp"
#include "engine/support/integers.hpp"

namespace weft {
namespace {

using kernels::block_bytes;

class LaneWorker {
 public:
  LaneWorker(const RowWork& work, const kernels::Kernel& kernel)
      : grid_(work.grid),
        kernel_(kernel),
        key_bytes_(work.job.type.bytes),
        lanes_(block_bytes / key_bytes_),
        inputs_(grid_.length()),
        outputs_(work.job.kernel_outputs(inputs_.size())) {
    for (std::size_t i = 0; i < inputs_.size(); ++i)
      places_.push_back(locate(grid_.along, i).values);
    if (!work.job.converts(inputs_.size())) return;
    finisher_.emplace(work.job, inputs_.size());
    // Outputs that await conversion should stay in the first-level cache. An odd number of blocks
    // spreads them over its sets.
    most_steps_ = ceil_div(256, outputs_.size()) | 1;
    staging_.resize(most_steps_ * outputs_.size());
  }

  // An item is one block of columns in one line.
  void operator()(std::size_t item, std::size_t end) {
    const std::size_t columns = grid_.across.back().size;
    const std::size_t blocks = columns / lanes_;
    while (item < end) {
      const std::size_t line = item / blocks * columns;
      const std::size_t steps = std::min({end - item, blocks - item % blocks, most_steps_});
      run(line + item % blocks * lanes_, steps);
      item += steps;
      // The last columns overlap the block before, which this thread has just done.
      if (item % blocks == 0 && columns % lanes_ != 0) run(line + columns - lanes_, 1);
    }
  }

 private:
  void run(std::size_t row, std::size_t steps) {
    const GridStrides first = locate(grid_.across, row);
    const TargetPlane result{grid_.result + first.result, grid_.across.back().strides.result,
                             grid_.result_step};
    const TargetPlane outputs =
        finisher_ ? TargetPlane{reinterpret_cast<std::byte*>(staging_.data()),
                                as_stride(key_bytes_), as_stride(most_steps_ * block_bytes)}
                  : result;
    for (std::size_t i = 0; i < inputs_.size(); ++i)
      inputs_[i] = grid_.values + first.values + places_[i];
    for (std::size_t i = 0; i < outputs_.size(); ++i) outputs_[i] = outputs.at(0, i);
    kernel_.run({inputs_.data(), outputs_.data(), steps}, scratch_);
    if (finisher_) finisher_->run(outputs, steps * lanes_, result);
  }

  const RowGrid& grid_;
  const kernels::Kernel& kernel_;
  const std::size_t key_bytes_;
  const std::size_t lanes_;
  std::vector<std::ptrdiff_t> places_;
  std::vector<const void*> inputs_;
  std::vector<void*> outputs_;
  std::optional<Finisher> finisher_;
  std::size_t most_steps_ = saturated;
  std::vector<kernels::Block> staging_;
  kernels::Kernel::Scratch scratch_;
};

}  // namespace

bool lie_in_lanes(const RowWork& work) {
  const GridAxis& last = work.grid.across.back();
  const std::size_t key_bytes = work.job.type.bytes;
  return last.size * key_bytes >= block_bytes && last.strides.values == as_stride(key_bytes) &&
         last.strides.result == as_stride(work.job.result_type().bytes) &&
         !work.grid.result_big_endian;
}

void run_in_lanes(const RowWork& work, const kernels::Kernel& kernel) {
  const std::size_t columns = work.grid.across.back().size;
  const std::size_t blocks = columns * work.job.type.bytes / block_bytes;
  // Several pages of each row, so that the prefetcher has a run to follow.
  const std::size_t grain =
      std::max<std::size_t>(task_bytes / block_bytes / work.grid.length(), 512);
  for_ranges(work.grid.rows() / columns * blocks, grain, work.options.threads,
             work.options.on_progress, [&] { return LaneWorker(work, kernel); });
}

}  // namespace weft
