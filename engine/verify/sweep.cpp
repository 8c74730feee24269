#include "engine/verify/sweep.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <mutex>

#include "engine/support/threads.hpp"

namespace weft {
namespace {

// Hands out chunks, and takes their results back in order.
class Ledger {
 public:
  Ledger(const Sweep& sweep, Job& job) : sweep_(sweep), job_(job), end_(sweep.chunks()) {}

  std::optional<std::uint64_t> take() {
    const std::lock_guard lock(mutex_);
    return next_ < end_ ? std::optional(next_++) : std::nullopt;
  }

  void settle(std::uint64_t chunk, Tally tally) {
    const std::lock_guard lock(mutex_);
    if (tally.fault) end_ = std::min(end_, chunk + 1);
    early_.emplace(chunk, std::move(tally));
    while (settled_ < end_ && early_.contains(settled_)) {
      Tally next = std::move(early_.extract(settled_++).mapped());
      total_.checked += next.checked;
      job_.inputs_checked += next.checked;
      total_.fault = std::move(next.fault);
    }
    job_.control.set_progress(job_.method, static_cast<double>(total_.checked),
                              static_cast<double>(sweep_.inputs()));
  }

  void abandon() {
    const std::lock_guard lock(mutex_);
    next_ = end_;
  }

  Fault conclude() {
    // A proof rests on this: the chunks, counted as they ran, add up to all the inputs.
    if (!total_.fault && total_.checked != sweep_.inputs()) {
      throw std::logic_error("a sweep did not cover its inputs");
    }
    return total_.fault;
  }

 private:
  const Sweep& sweep_;
  Job& job_;
  std::mutex mutex_;
  std::uint64_t next_ = 0;
  std::uint64_t settled_ = 0;  // all chunks before this one are in total_
  std::uint64_t end_;
  std::map<std::uint64_t, Tally> early_;
  Tally total_;
};

}  // namespace

std::uint64_t steps_per_chunk(const kernels::Kernel& kernel) {
  return std::max<std::uint64_t>(1, (std::uint64_t{1} << 20) / (kernel.operations() + 64));
}

std::size_t first_lane(const kernels::Block& block) {
  std::size_t word = 0;
  while (block.words[word] == 0) ++word;
  return 64 * word + static_cast<std::size_t>(std::countr_zero(block.words[word]));
}

Fault run_sweep(const Sweep& sweep, Job& job) {
  Ledger ledger(sweep, job);
  // Waking a thread takes about as long as a chunk.
  const std::size_t threads =
      sweep.chunks() < 4 ? 1 : std::min(thread_count(job.options.threads), sweep.chunks());
  run_workers(threads, [&](std::size_t) {
    Workspace workspace;
    try {
      while (const auto chunk = ledger.take()) {
        job.control.poll();
        ledger.settle(*chunk, sweep.run(*chunk, workspace));
      }
    } catch (...) {
      ledger.abandon();
      throw;
    }
  });
  return ledger.conclude();
}

}  // namespace weft
