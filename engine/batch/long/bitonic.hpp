// Sorts one long row by a bitonic network. The row is read as a tile of blocks, and each lane of
// the tile is sorted; then the lanes are merged, pairwise, until they run on into each other.
// Straight-line code for all that would be fetched from the second-level cache, so it is made of
// a few kernels that loop.
#pragma once

#include <array>
#include <map>

#include "engine/batch/kernel_cache.hpp"
#include "engine/model/row_job.hpp"

namespace weft {

/// For rows of up to one length, of signed integers. For one thread at a time.
class BitonicSorter {
 public:
  BitonicSorter(std::size_t length, KeyType type, kernels::Target target);

  /// Where to put the row.
  void* keys() { return memory_.get(); }
  /// Returns where the sorted row is.
  const void* sort(std::size_t length);

 private:
  struct Piece {
    enum Kind : std::uint8_t { sorter, merger, strided_merger };
    Kind kind;
    std::size_t wires;
    bool downwards;
  };
  struct Call {
    const kernels::Kernel* kernel;
    std::size_t steps;
    /// A strided merger reads them all; the other pieces start at the first.
    std::array<void*, 8> rows;
    bool strided;
  };

  const kernels::Kernel* kernel_for(const Piece& piece);
  void plan_sort(std::span<kernels::Block> wires, bool downwards);
  void plan_merge(std::span<kernels::Block> wires, bool downwards, std::vector<Call>& calls);
  void run(std::vector<Call>& calls);

  KeyType type_;
  kernels::Target target_;
  /// The tile has `run_` times a power of two blocks.
  std::size_t run_, blocks_;
  std::unique_ptr<kernels::Block[]> memory_;
  std::vector<std::uint32_t> places_;
  std::map<KernelKey, SharedKernel> kernels_;
  /// These sort each lane: the first from any order, and the second from a bitonic one.
  std::vector<Call> sorting_, merging_;
  kernels::Kernel::Scratch scratch_;
};

}  // namespace weft
