// The fastest exact vote is no monotone circuit: it counts with carry-save adders and compares.
// Memory is read fastest in few streams, so many vectors are added to the count a group at a
// time, over a tile short enough for the count to stay in the cache.
#pragma once

#include <vector>

#include "engine/batch/kernel_cache.hpp"
#include "weft/vote.hpp"

namespace weft {

class Voter {
 public:
  /// Throws Error for options that do not fit `vectors` vectors. It is tuned for vectors of
  /// `length` bytes, and runs on any.
  Voter(std::size_t vectors, std::size_t length, VoteOptions options, kernels::Target target);

  void run(std::span<const std::span<const std::byte>> vectors, std::span<std::byte> result) const;

 private:
  // Reads the bit planes of the count so far and then `vectors` vectors. It writes the planes of
  // the new count, or if it is the last, the result.
  struct Stage {
    std::size_t planes, vectors;
    SharedKernel kernel;
  };
  struct Workspace;

  void run_blocks(std::span<const std::span<const std::byte>> vectors, std::size_t offset,
                  std::size_t blocks, std::byte* result, Workspace& workspace) const;
  void run_tail(std::span<const std::span<const std::byte>> vectors,
                std::span<std::byte> result) const;

  VoteOptions options_;
  std::vector<Stage> stages_;
};

}  // namespace weft
