#pragma once

#include <nanobind/nanobind.h>

#include <chrono>

namespace weft::python {

void bind_models(nanobind::module_& module);
void bind_search(nanobind::module_& module);
void bind_arrays(nanobind::module_& module);

/// For work that runs without the GIL: throws what a signal handler raises, such as
/// KeyboardInterrupt. Taking the GIL may wait for other threads, so it does so only now and then.
class SignalCheck {
 public:
  void operator()(double = 0) {
    if (Clock::now() - last_ < std::chrono::milliseconds(50)) return;
    const nanobind::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) throw nanobind::python_error();
    last_ = Clock::now();
  }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point last_ = Clock::now();
};

}  // namespace weft::python
