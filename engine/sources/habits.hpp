// A file has more functions than sorters. A few runs on plain numbers tell which of them order
// keys, and so what to ask of each. They prove nothing.
#pragma once

#include "engine/compile/calling.hpp"

namespace weft::sources {

struct Habit {
  /// Its results are mostly keys, and which ones depends on their order.
  bool orders_keys = false;
  bool gives_keys = false, changes_keys = false;
  /// Of one result: it was always the least key, or always the greatest.
  bool gives_least = false, gives_greatest = false;
  /// The keys up to the last that it touched.
  std::size_t extent = 0;
};

/// Throws Error where the call needs a function that is not defined, and Undecided where it cannot
/// be run.
Habit habit_of(const compile::Caller& caller, compile::Run run, const words::Limits& limits);

}  // namespace weft::sources
