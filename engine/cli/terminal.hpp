// Results go to standard output; progress, notes and errors to standard error.
#pragma once

#include <chrono>
#include <string>
#include <string_view>

namespace weft::cli {

void print(std::string_view text);
void print_error_text(std::string_view text);
/// One line on standard error, after "weft: ".
void report(std::string_view message);

enum class Colour { red = 31, green = 32, yellow = 33 };
/// Unchanged unless standard output is a terminal and NO_COLOR is unset.
std::string coloured(std::string_view text, Colour colour);

/// One line with the rate and the time left. It shows only on a terminal, and only after a moment.
class ProgressBar {
 public:
  explicit ProgressBar(std::string unit) : unit_(std::move(unit)) {}
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  /// A `total` of 0 is unknown.
  void show(std::string_view label, double done, double total);

 private:
  using Clock = std::chrono::steady_clock;
  std::string unit_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point drawn_ = start_;
  // The rate is measured from when the current total was first seen.
  Clock::time_point stage_start_ = start_;
  double stage_done_ = 0;
  double stage_total_ = -1;
};

/// While one lives, Ctrl-C and SIGTERM set a flag instead of ending the process.
class InterruptGuard {
 public:
  InterruptGuard();
  InterruptGuard(const InterruptGuard&) = delete;
  InterruptGuard& operator=(const InterruptGuard&) = delete;
  ~InterruptGuard();

  static bool interrupted();
};

}  // namespace weft::cli
