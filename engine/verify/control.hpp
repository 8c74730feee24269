#pragma once

#include <atomic>
#include <chrono>
#include <limits>
#include <string>
#include <thread>

#include "kernels/program.hpp"
#include "weft/verify.hpp"

namespace weft {

/// Thrown to end a method without an answer.
struct Undecided {
  std::string reason;
  /// Out of time, or interrupted: no other method should be tried.
  bool stopped = false;
};

/// The clock and the stop switch of one verification.
class Control {
 public:
  using Clock = std::chrono::steady_clock;

  /// The thread that constructs it is the one that reports progress.
  explicit Control(const VerifyOptions& options);

  /// Throws Undecided once time is up or the caller has asked to stop. Any thread may call it.
  void poll();
  kernels::Poll poller() {
    return [this] { poll(); };
  }

  /// The options for a verification within this one: the time that is left, and the same switch.
  VerifyOptions inner_options();

  void set_progress(Method method, double done, double total);
  double done() const { return done_; }
  double total() const { return total_; }
  /// Infinite without a limit.
  double seconds_left() const {
    return time_limit_ > 0 ? time_limit_ - seconds() : std::numeric_limits<double>::infinity();
  }
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  const VerifyOptions& options_;
  const double time_limit_;
  const Clock::time_point start_ = Clock::now();
  const std::thread::id owner_ = std::this_thread::get_id();
  double last_report_ = 0;
  std::atomic<bool> interrupted_ = false;
  std::atomic<Method> method_;
  std::atomic<double> done_ = 0;
  std::atomic<double> total_ = 0;
};

}  // namespace weft
