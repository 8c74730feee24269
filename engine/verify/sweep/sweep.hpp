#pragma once

#include <cstdint>
#include <vector>

#include "engine/lower/sorter_loop.hpp"
#include "engine/verify/job.hpp"
#include "kernels/kernel.hpp"

namespace weft {

/// Memory that one thread reuses from chunk to chunk.
struct Workspace {
  kernels::Kernel::Scratch scratch;
  SorterLoop::Scratch loop;
  std::vector<kernels::Block> blocks;
  std::vector<std::int32_t> uniforms;
  std::vector<std::uint32_t> choice;
};

struct Tally {
  /// Up to and including the fault, if there is one.
  std::uint64_t checked = 0;
  Fault fault;
};

/// A search through inputs, cut into numbered chunks that can run in any order on any thread.
/// Neither the cuts nor the results depend on the CPU.
class Sweep {
 public:
  virtual ~Sweep() = default;
  virtual std::uint64_t inputs() const = 0;
  virtual std::uint64_t chunks() const = 0;
  /// Two sweeps of one job that agree in this, and in their chunks, are the same.
  virtual std::uint64_t signature() const = 0;
  virtual Tally run(std::uint64_t chunk, Workspace& workspace) const = 0;
};

/// The steps that make up a chunk of a millisecond or less, given `estimated_operations`.
std::uint64_t steps_per_chunk(std::size_t operations);

/// The number of the first lane that is set. There must be one.
std::size_t first_lane(const kernels::Block& block);

/// Finds the first fault in chunk order, so that every thread count gives the same result.
Fault run_sweep(const Sweep& sweep, Job& job);

/// The sweep on which the verdict rests. With a journal, it does only the job's shard, starts where
/// the checkpoint says, and keeps that up to date.
Fault run_main_sweep(const Sweep& sweep, Job& job);

}  // namespace weft
