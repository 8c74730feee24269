#pragma once

#include <benchmark/benchmark.h>

namespace weft {

/// The counter that bench/measure.py reads: `per_iteration` units of work, a second.
inline void set_rate(benchmark::State& state, double per_iteration) {
  state.counters["rate"] = {per_iteration, benchmark::Counter::kIsIterationInvariantRate};
}

}  // namespace weft
