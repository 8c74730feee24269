#pragma once

#include <atomic>
#include <chrono>
#include <limits>
#include <optional>
#include <string>
#include <thread>

#include "kernels/program.hpp"
#include "weft/verify.hpp"

namespace weft {

inline constexpr double forever = std::numeric_limits<double>::infinity();

/// Thrown to end a method without an answer.
struct Undecided {
  std::string reason;
  /// Out of time, or interrupted: no other method should be tried.
  bool stopped = false;
};

/// Nothing where the method gives up, unless the whole job must stop.
template <class Attempt>
auto unless_undecided(Attempt attempt) -> std::optional<decltype(attempt())> {
  try {
    return attempt();
  } catch (const Undecided& undecided) {
    if (undecided.stopped) throw;
    return std::nullopt;
  }
}

/// The clock and the stop switch of one verification.
class Control {
 public:
  using Clock = std::chrono::steady_clock;

  /// The thread that constructs it is the one that reports progress.
  explicit Control(const VerifyOptions& options);
  /// For one of several methods that run at once. It has the clock and the switch of `whole`, and
  /// progress of its own. Each poll also calls `on_poll`.
  Control(Control& whole, kernels::Poll on_poll);

  /// Throws Undecided once time is up or the caller has asked to stop. Any thread may call it.
  void poll();
  /// Whether a poll has thrown.
  bool has_stopped() const { return has_stopped_; }
  kernels::Poll poller() {
    return [this] { poll(); };
  }

  /// The options for a verification within this one: the time that is left, and the same switch.
  VerifyOptions inner_options();

  void set_progress(Method method, double done, double total);
  Method method() const { return method_; }
  double done() const { return done_; }
  double total() const { return total_; }
  /// Infinite without a limit.
  double seconds_left() const { return time_limit_ > 0 ? time_limit_ - seconds() : forever; }
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  void check();

  const VerifyOptions& options_;
  Control* const whole_ = nullptr;
  const kernels::Poll on_poll_;
  const double time_limit_;
  const Clock::time_point start_ = Clock::now();
  const std::thread::id owner_ = std::this_thread::get_id();
  double last_report_ = 0;
  std::atomic<bool> interrupted_ = false, has_stopped_ = false;
  std::atomic<Method> method_;
  std::atomic<double> done_ = 0;
  std::atomic<double> total_ = 0;
};

}  // namespace weft
