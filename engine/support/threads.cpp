#include "engine/support/threads.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>
#include <unistd.h>

#include <algorithm>
#include <exception>
#include <thread>
#include <vector>

namespace weft {
namespace {

std::size_t processors() {
  static const auto count = static_cast<std::size_t>(tbb::info::default_concurrency());
  return count;
}

// A forked child inherits oneTBB's locks but not its threads, and could wait on them for ever.
const pid_t loading_process = getpid();

}  // namespace

std::size_t thread_count(std::size_t requested) {
  if (requested == 1) return 1;
  return requested == 0 ? processors() : std::min(requested, 4 * processors());
}

void run_workers(std::size_t threads, const std::function<void(std::size_t)>& work) {
  if (threads <= 1) return work(0);
  std::vector<std::exception_ptr> errors(threads);
  const auto guarded = [&](std::size_t worker) {
    try {
      work(worker);
    } catch (...) {
      errors[worker] = std::current_exception();
    }
  };
  if (getpid() == loading_process) {
    tbb::task_arena(static_cast<int>(std::min(threads, processors()))).execute([&] {
      tbb::task_group group;
      for (std::size_t worker = 1; worker < threads; ++worker) {
        group.run([&guarded, worker] { guarded(worker); });
      }
      guarded(0);
      group.wait();
    });
  } else {
    std::vector<std::jthread> others;
    for (std::size_t worker = 1; worker < threads; ++worker) others.emplace_back(guarded, worker);
    guarded(0);
  }
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
}

}  // namespace weft
