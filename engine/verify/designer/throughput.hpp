#pragma once

#include <vector>

#include "engine/model/question.hpp"
#include "kernels/cpu.hpp"

namespace weft {

struct Throughput {
  kernels::Isa isa;
  bool generated;
  double compile_seconds;
  /// 0/1 inputs a second on one thread, through the model alone: no inputs made, nothing checked.
  double inputs_per_second;
};

/// Times each back end on each ISA that this CPU has, for about `seconds` each.
std::vector<Throughput> measure_throughput(const Model& model, double seconds);

}  // namespace weft
