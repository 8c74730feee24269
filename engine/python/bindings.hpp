#pragma once

#include <nanobind/nanobind.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <chrono>

#include "weft/verify.hpp"

namespace weft::python {

void bind_models(nanobind::module_& module);
void bind_code(nanobind::module_& module);
void bind_search(nanobind::module_& module);
void bind_arrays(nanobind::module_& module);

/// Releases the GIL for a scope. Python ends a daemon thread that asks for the GIL during shutdown
/// by unwinding its stack, which aborts inside a destructor. Such a thread sleeps here instead,
/// until the process exits.
class WithoutGil {
 public:
  WithoutGil() = default;
  WithoutGil(const WithoutGil&) = delete;
  WithoutGil& operator=(const WithoutGil&) = delete;
  ~WithoutGil() {
    try {
      PyEval_RestoreThread(state_);
    } catch (...) {
      for (;;) pause();
    }
  }

 private:
  PyThreadState* state_ = PyEval_SaveThread();
};

/// For work that runs without the GIL: throws what a signal handler raises, such as
/// KeyboardInterrupt. Taking the GIL may wait for other threads, so it does so only now and then.
class SignalCheck {
 public:
  void operator()(double = 0) {
    if (Clock::now() - last_ < std::chrono::milliseconds(50)) return;
    // Only the main thread runs handlers, and only it is sure to get the GIL.
    if (syscall(SYS_gettid) == getpid()) {
      const nanobind::gil_scoped_acquire gil;
      if (PyErr_CheckSignals() != 0) throw nanobind::python_error();
    }
    last_ = Clock::now();
  }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point last_ = Clock::now();
};

inline VerifyOptions interruptible(VerifyOptions options) {
  options.on_progress = [check = SignalCheck()](Method, double, double) mutable {
    check();
    return true;
  };
  return options;
}

}  // namespace weft::python
