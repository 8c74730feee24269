#include "engine/verify/control.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace weft {

Control::Control(const VerifyOptions& options)
    : options_(options),
      time_limit_(options.time_limit.value_or(options.method == Method::automatic ? 60 : 0)),
      method_(options.method) {}

Control::Control(Control& whole, kernels::Poll on_poll)
    : options_(whole.options_),
      whole_(&whole),
      on_poll_(std::move(on_poll)),
      time_limit_(whole.time_limit_),
      start_(whole.start_),
      method_(whole.method()) {}

void Control::poll() {
  try {
    check();
  } catch (...) {
    has_stopped_ = true;
    throw;
  }
}

void Control::check() {
  if (whole_ != nullptr) {
    whole_->poll();
    return on_poll_();
  }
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
  if (interrupted_) throw Undecided{"interrupted", true};
  if (time_limit_ > 0 && now > time_limit_) {
    throw Undecided{fmt::format("the time limit of {:.4g} s ran out", time_limit_), true};
  }
}

VerifyOptions Control::inner_options() {
  poll();
  VerifyOptions inner{.method = options_.method,
                      .seed = options_.seed,
                      .memory = options_.memory,
                      .threads = options_.threads};
  inner.time_limit = time_limit_ > 0 ? std::max(1e-3, time_limit_ - seconds()) : 0;
  inner.on_progress = [this](Method method, double done, double total) {
    interrupted_ = options_.on_progress && !options_.on_progress(method, done, total);
    return !interrupted_;
  };
  return inner;
}

void Control::set_progress(Method method, double done, double total) {
  method_ = method;
  done_ = done;
  total_ = total;
}

}  // namespace weft
