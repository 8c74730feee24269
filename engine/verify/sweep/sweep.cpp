#include "engine/verify/sweep/sweep.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <mutex>
#include <stdexcept>

#include "engine/support/threads.hpp"
#include "engine/verify/massive/journal.hpp"

namespace weft {
namespace {

// Hands out chunks, and takes their results back in order.
class Ledger {
 public:
  // It numbers the chunks of one shard, which are every `shards`-th of the sweep's.
  Ledger(const Sweep& sweep, Job& job, Journal* journal)
      : sweep_(sweep), job_(job), journal_(journal), end_(sweep.chunks()) {
    if (journal == nullptr) return;
    const Record& record = journal->begin(sweep, job);
    shard_ = record.shard;
    shards_ = record.shards;
    end_ = record.own_chunks();
    next_ = settled_ = record.chunks_done;
    total_.checked = record.checked;
    job.inputs_checked += record.checked;
  }

  std::uint64_t chunk_of(std::uint64_t number) const { return number * shards_ + shard_; }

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
      // The chunk with a fault is never done: a resumed run finds the same fault again.
      if (journal_ != nullptr && !total_.fault) journal_->advance(settled_, total_.checked);
    }
    report();
  }

  void report() const {
    job_.control.set_progress(job_.method, static_cast<double>(total_.checked),
                              static_cast<double>(sweep_.inputs()) / static_cast<double>(shards_));
  }

  void abandon() {
    const std::lock_guard lock(mutex_);
    next_ = end_;
  }

  Fault conclude() {
    // A proof rests on this: the chunks, counted as they ran, add up to all the inputs.
    if (!total_.fault && shards_ == 1 && total_.checked != sweep_.inputs()) {
      throw std::logic_error("a sweep did not cover its inputs");
    }
    return total_.fault;
  }

 private:
  const Sweep& sweep_;
  Job& job_;
  Journal* journal_;
  std::uint64_t shard_ = 0;
  std::uint64_t shards_ = 1;
  std::mutex mutex_;
  std::uint64_t next_ = 0;
  std::uint64_t settled_ = 0;  // all chunks before this one are in total_
  std::uint64_t end_;
  std::map<std::uint64_t, Tally> early_;
  Tally total_;
};

Fault run(const Sweep& sweep, Job& job, Journal* journal) {
  Ledger ledger(sweep, job, journal);
  ledger.report();
  // Waking a thread takes about as long as a chunk.
  const std::size_t threads =
      sweep.chunks() < 4 ? 1 : std::min(thread_count(job.options.threads), sweep.chunks());
  run_workers(threads, [&](std::size_t) {
    Workspace workspace;
    try {
      while (const auto chunk = ledger.take()) {
        job.control.poll();
        ledger.settle(*chunk, sweep.run(ledger.chunk_of(*chunk), workspace));
      }
    } catch (...) {
      ledger.abandon();
      throw;
    }
  });
  return ledger.conclude();
}

}  // namespace

std::uint64_t steps_per_chunk(std::size_t operations) {
  return std::max<std::uint64_t>(1, (std::uint64_t{1} << 21) / (operations + 64));
}

std::size_t first_lane(const kernels::Block& block) {
  std::size_t word = 0;
  while (block.words[word] == 0) ++word;
  return 64 * word + static_cast<std::size_t>(std::countr_zero(block.words[word]));
}

Fault run_sweep(const Sweep& sweep, Job& job) { return run(sweep, job, nullptr); }

Fault run_main_sweep(const Sweep& sweep, Job& job) {
  job.in_main_sweep = true;
  return run(sweep, job, job.journal);
}

}  // namespace weft
