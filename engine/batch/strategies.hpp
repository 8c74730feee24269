// The ways to work through the rows of a grid that have at least one value and one result.
#pragma once

#include <bit>
#include <optional>

#include "engine/batch/grid.hpp"
#include "engine/model/key_order.hpp"
#include "kernels/kernel.hpp"
#include "kernels/routines.hpp"

namespace weft {

struct RowWork {
  const RowJob& job;
  const RowGrid& grid;
  const BatchOptions& options;
  kernels::Target target;
};

/// Whether a block of neighbouring rows has each of its values and results side by side.
bool lie_in_lanes(const RowWork& work);
/// Runs the kernel, whose layout is `rows`, on those blocks where they are.
void run_in_lanes(const RowWork& work, const kernels::Kernel& kernel);

/// An array of outer x length x inner keys without gaps, whose rows lie along the middle axis.
struct Slabs {
  std::size_t outer, length, inner;
};
/// Nothing if the values are no such array, or the results cannot be written as they come.
std::optional<Slabs> as_slabs(const RowWork& work);
/// Transposes slabs into lanes and back. The kernel's layout is packed.
void run_transposed(const RowWork& work, const Slabs& slabs, const kernels::Kernel& kernel);

/// One row at a time, with its keys across the lanes. It takes any grid without a mask.
void run_long_rows(const RowWork& work);

/// Threads take about this much of the array at a time.
inline constexpr std::size_t task_bytes = 256 << 10;

inline const kernels::Scanner& scanner_for(std::size_t key_bytes, kernels::Target target) {
  return kernels::routines(target.isa).scanners[std::countr_zero(key_bytes)];
}

inline kernels::Coding coding_of(const KeyOrder& order) {
  return {order.flip, order.fold, order.shift};
}

}  // namespace weft
