#pragma once

#include <atomic>
#include <cstddef>
#include <functional>

namespace weft {

/// `requested`, or the number of processors that this process may use where that is 0.
std::size_t thread_count(std::size_t requested);

/// Calls work(0) on this thread while up to `threads` - 1 others call work(1), work(2), ...
/// They need not all run at once, so each should pull tasks until none is left. The first
/// exception is rethrown after all have ended.
void run_workers(std::size_t threads, const std::function<void(std::size_t)>& work);

/// While one lives, `run_workers` on this thread runs at most `share` workers at once, by its value
/// at each call.
class ThreadShare {
 public:
  explicit ThreadShare(const std::atomic<std::size_t>& share);
  ThreadShare(const ThreadShare&) = delete;
  ThreadShare& operator=(const ThreadShare&) = delete;
  ~ThreadShare();

 private:
  const std::atomic<std::size_t>* outer_;
};

}  // namespace weft
