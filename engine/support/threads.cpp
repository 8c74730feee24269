#include "engine/support/threads.hpp"

#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <exception>
#include <latch>
#include <thread>
#include <utility>
#include <vector>

#include "engine/support/integers.hpp"
#include "engine/support/resources.hpp"

namespace weft {
namespace {

// oneTBB would say the same, but takes a millisecond to look for an OpenMP library first.
std::size_t allowed_processors() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0
             ? CPU_COUNT(&allowed)
             : std::max(1U, std::thread::hardware_concurrency());
}

std::size_t processors() {
  static const auto count =
      std::min<std::size_t>(allowed_processors(), resource_limits().processors.value_or(saturated));
  return count;
}

// oneTBB ends the process where it cannot make a thread, and makes most of them from its own. So
// it is used only if all that it may want could be made a moment ago.
bool has_room_for_pool() {
  static const bool answer = [] {
    std::latch released(1);
    std::vector<std::jthread> trial;
    try {
      while (trial.size() + 1 < processors()) trial.emplace_back([&] { released.wait(); });
    } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): the count says so
    }
    released.count_down();
    return trial.size() + 1 == processors();
  }();
  return answer;
}

// A forked child inherits oneTBB's locks but not its threads, and could wait on them for ever.
const pid_t loading_process = getpid();

thread_local const std::atomic<std::size_t>* own_share = nullptr;

}  // namespace

ThreadShare::ThreadShare(const std::atomic<std::size_t>& share)
    : outer_(std::exchange(own_share, &share)) {}

ThreadShare::~ThreadShare() { own_share = outer_; }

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
  const std::size_t at_once = own_share != nullptr ? std::min(threads, own_share->load()) : threads;
  if (at_once > 1 && getpid() == loading_process && has_room_for_pool()) {
    tbb::task_arena(static_cast<int>(std::min(at_once, processors()))).execute([&] {
      tbb::task_group group;
      for (std::size_t worker = 1; worker < threads; ++worker) {
        group.run([&guarded, worker] { guarded(worker); });
      }
      guarded(0);
      group.wait();
    });
  } else {
    std::vector<std::jthread> others;
    try {
      while (others.size() + 1 < at_once) others.emplace_back(guarded, others.size() + 1);
    } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): this thread does the rest
    }
    guarded(0);
    for (std::size_t worker = others.size() + 1; worker < threads; ++worker) guarded(worker);
  }
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
}

}  // namespace weft
