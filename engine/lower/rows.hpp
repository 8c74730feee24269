#pragma once

#include "engine/lower/counting.hpp"
#include "engine/model/row_job.hpp"

namespace weft {

/// The job on one row in each lane, by a network that has the job's property. The inputs are the
/// row's keys, and there are job.kernel_outputs outputs of the same width.
Program row_program(const RowJob& job, const Network& network, bool big_endian = false);

/// The value at place `rank`, from inputs that are already keys, or with `floats` from the
/// values themselves: see Program::floats.
Program window_program(KeyType type, const Network& network, std::size_t rank, bool floats);

}  // namespace weft
