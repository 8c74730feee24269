// Small kernels from which long rows are sorted. Straight-line code for a whole long row would be
// fetched from the second-level cache in every step; these loop in the decoded-instruction cache.
#pragma once

#include "engine/batch/kernel_cache.hpp"
#include "engine/model/row_job.hpp"

namespace weft {

struct Piece {
  enum Kind : std::uint8_t {
    encode_and_sort,
    merge_only,  // a bitonic sequence; its layout is `rows` if `strided`
    merge_and_decode,
  };
  static constexpr std::size_t most_wires = 32;

  Kind kind;
  std::size_t wires;
  bool downwards = false;
  bool strided = false;
};

SharedKernel piece_kernel(const Piece& piece, const RowJob& job, kernels::Target target);

/// Sorts a tile, a row in each lane, by a bitonic network of pieces. For one thread at a time.
class TileSorter {
 public:
  TileSorter(const RowJob& job, kernels::Target target) : job_(job), target_(target) {}

  /// For more than Piece::most_wires blocks.
  void sort(std::span<kernels::Block> tile) { sort(tile, false, true); }

 private:
  void sort(std::span<kernels::Block> wires, bool downwards, bool last);
  void merge(std::span<kernels::Block> wires, bool downwards, bool last);
  void run(const Piece& piece, const kernels::Frame& frame);

  RowJob job_;
  kernels::Target target_;
  std::vector<SharedKernel> kernels_;
  kernels::Kernel::Scratch scratch_;
};

}  // namespace weft
