#include "engine/cli/terminal.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <cstdio>

#include "engine/io/descriptors.hpp"
#include "engine/io/output_file.hpp"
#include "engine/support/text.hpp"

namespace weft::cli {
namespace {

std::atomic<bool> signalled = false;

bool is_terminal(int descriptor) {
  const char* kind = std::getenv("TERM");
  return isatty(descriptor) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

std::size_t columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string duration(double seconds) {
  if (seconds < 120) return fmt::format("{:.0f} s", seconds);
  if (seconds < 7200) return fmt::format("{:.0f} min", seconds / 60);
  if (seconds < 172800) return fmt::format("{:.0f} h", seconds / 3600);
  return approximately(seconds / 86400) + " days";
}

}  // namespace

void print(std::string_view text) { OutputFile("-").write(text); }

void print_error_text(std::string_view text) { write_all(STDERR_FILENO, text); }

void report(std::string_view message) { print_error_text(fmt::format("weft: {}\n", message)); }

std::string coloured(std::string_view text, Colour colour) {
  const char* refusal = std::getenv("NO_COLOR");
  if (!is_terminal(STDOUT_FILENO) || (refusal != nullptr && *refusal != '\0'))
    return std::string(text);
  return fmt::format("\x1b[{}m{}\x1b[0m", static_cast<int>(colour), text);
}

ProgressBar::~ProgressBar() {
  if (drawn_ != start_) print_error_text("\r\x1b[K");
}

void ProgressBar::show(std::string_view label, double done, double total) {
  const Clock::time_point now = Clock::now();
  const auto since = [&](Clock::time_point then) {
    return std::chrono::duration<double>(now - then).count();
  };
  if (total != stage_total_ || done < stage_done_) {
    stage_start_ = now;
    stage_done_ = done;
    stage_total_ = total;
  }
  if (since(start_) < 0.3 || since(drawn_) < 0.1 || !is_terminal(STDERR_FILENO)) return;
  drawn_ = now;
  std::string line = fmt::format("{} {}", label, duration(since(start_)));
  if (done > stage_done_) {
    const double rate = (done - stage_done_) / since(stage_start_);
    line = fmt::format("{} {} {}/s", label, approximately(rate), unit_);
    if (total > 0) {
      constexpr double width = 20;
      const std::string filled(static_cast<std::size_t>(width * std::min(1.0, done / total)), '=');
      line = fmt::format("[{:<20}] {:3.0f}% {}, {} left", filled, 100 * done / total, line,
                         duration((total - done) / rate));
    }
  }
  print_error_text("\r" + line.substr(0, columns() - 1) + "\x1b[K");
}

InterruptGuard::InterruptGuard() {
  struct sigaction action {};
  action.sa_handler = [](int) { signalled = true; };
  for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
}

InterruptGuard::~InterruptGuard() {
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, SIG_DFL);
}

bool InterruptGuard::interrupted() { return signalled; }

}  // namespace weft::cli
