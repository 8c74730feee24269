// The three ways to work through an array of outer x length x inner keys, along its middle axis.
#pragma once

#include "engine/model/row_job.hpp"
#include "kernels/kernel.hpp"

namespace weft {

struct Slabs {
  const RowJob& job;
  const std::byte* values;
  std::byte* result;  // `values` itself, or apart from it
  std::size_t outer, length, inner;
  const BatchOptions& options;
  kernels::Target target;
};

/// For `inner` of at least a block: the rows already lie in lanes. The kernel's layout is `rows`.
void run_in_lanes(const Slabs& slabs, const kernels::Kernel& kernel);

/// Transposes slabs into lanes and back. The kernel's layout is packed.
void run_transposed(const Slabs& slabs, const kernels::Kernel& kernel);

/// One row at a time, by a BitonicSorter or Highway's vectorised quicksort.
void run_long_rows(const Slabs& slabs);

/// Turns a kernel's outputs into `count` results, where job.converts says that they differ. Result
/// i comes from first[i * step], and for a mean also from second[i * step].
void convert(const RowJob& job, const void* first, const void* second, std::size_t step,
             std::size_t count, std::byte* result);

/// Threads take about this much of the array at a time.
inline constexpr std::size_t task_bytes = 256 << 10;

}  // namespace weft
