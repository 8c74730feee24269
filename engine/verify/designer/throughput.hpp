// How fast a model runs on this CPU: through the model alone, on data that is in the cache. No
// inputs are made, and nothing is checked.
#pragma once

#include <vector>

#include "engine/model/row_job.hpp"
#include "kernels/cpu.hpp"
#include "weft/circuit.hpp"

namespace weft {

struct Throughput {
  /// On 0/1 inputs and one thread, for each back end on each ISA that this CPU has.
  struct OnBits {
    kernels::Isa isa;
    bool generated;
    double compile_seconds;
    double inputs_per_second;
  };
  /// On one thread, with a row in each lane, for the outputs that the network's property is about.
  struct OnKeys {
    KeyType type;
    double rows_per_second;
  };
  /// With the default kernel; rows are of int32, and 0 for a circuit.
  struct OnThreads {
    std::size_t threads;
    double inputs_per_second, rows_per_second;
  };

  std::vector<OnBits> bits;
  std::vector<OnKeys> keys;
  std::vector<OnThreads> threads;
};

/// Each measurement takes about `seconds`. The threads double, up to `most_threads`; 0 is all.
Throughput measure_throughput(const Model& model, double seconds, std::size_t most_threads);

}  // namespace weft
