#include "engine/verify/control.hpp"

#include <fmt/core.h>

namespace weft {

Control::Control(const VerifyOptions& options, double time_limit)
    : options_(options), time_limit_(time_limit), method_(options.method) {}

void Control::poll() {
  constexpr double report_interval = 0.05;
  const double now = seconds();
  if (options_.on_progress && std::this_thread::get_id() == owner_ && !interrupted_ &&
      now >= last_report_ + report_interval) {
    last_report_ = now;
    try {
      interrupted_ = !options_.on_progress(method_, done_, total_);
    } catch (...) {
      interrupted_ = true;  // the other threads must end before the exception can leave
      throw;
    }
  }
  if (interrupted_) throw Undecided{"interrupted"};
  if (time_limit_ > 0 && now > time_limit_) {
    throw Undecided{fmt::format("the time limit of {} s ran out (see --time-limit)", time_limit_)};
  }
}

void Control::set_progress(Method method, double done, double total) {
  method_ = method;
  done_ = done;
  total_ = total;
}

}  // namespace weft
