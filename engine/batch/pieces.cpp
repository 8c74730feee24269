// Any length works without padding. A bitonic sequence that falls and then rises would end in
// infinities, which no comparator moves, so those comparators are left out; likewise downwards.
#include "engine/batch/pieces.hpp"

#include <algorithm>
#include <bit>

#include "engine/lower/keys.hpp"
#include "engine/lower/lower.hpp"

namespace weft {
namespace {

Program piece_program(const Piece& piece, const RowJob& job) {
  Program program(piece.wires, lane_of(job.type));
  KeyCoder coder(program, KeyOrder(job.type, job.descending));
  std::vector<Value> keys = input_values(piece.wires);
  if (piece.kind == Piece::encode_and_sort) {
    for (Value& key : keys) key = coder.encode(key);
    sort_by_network(program, keys);
    if (piece.downwards) std::reverse(keys.begin(), keys.end());
  } else {
    for (std::size_t stride = std::bit_ceil(piece.wires) / 2; stride > 0; stride /= 2) {
      for (std::size_t i = 0; i + stride < piece.wires; ++i) {
        if ((i & stride) == 0)
          program.compare(keys[piece.downwards ? i + stride : i],
                          keys[piece.downwards ? i : i + stride]);
      }
    }
  }
  for (Value& key : keys) key = piece.kind == Piece::merge_and_decode ? coder.decode(key) : key;
  program.outputs = std::move(keys);
  return program;
}

std::size_t number_of(const Piece& piece) {
  return ((piece.wires * 3 + piece.kind) * 2 + (piece.downwards ? 1 : 0)) * 2 +
         (piece.strided ? 1 : 0);
}

}  // namespace

SharedKernel piece_kernel(const Piece& piece, const RowJob& job, kernels::Target target) {
  const KernelKey key{for_pieces, number_of(piece), static_cast<std::uint64_t>(job.type.kind),
                      job.type.bytes, job.descending};
  return cached_kernel(key, {.rows = piece.strided}, target,
                       [&] { return piece_program(piece, job); });
}

void TileSorter::run(const Piece& piece, const kernels::Frame& frame) {
  const std::size_t number = number_of(piece);
  if (number >= kernels_.size()) kernels_.resize(number + 1);
  if (!kernels_[number]) kernels_[number] = piece_kernel(piece, job_, target_);
  kernels_[number]->run(frame, scratch_);
}

void TileSorter::sort(std::span<kernels::Block> wires, bool downwards, bool last) {
  if (wires.size() <= Piece::most_wires)
    return run({Piece::encode_and_sort, wires.size(), downwards}, {wires.data(), wires.data(), 1});
  const std::size_t half = std::bit_floor(wires.size() - 1);
  sort(wires.first(half), !downwards, false);
  sort(wires.subspan(half), downwards, false);
  merge(wires, downwards, last);
}

void TileSorter::merge(std::span<kernels::Block> wires, bool downwards, bool last) {
  const std::size_t n = wires.size();
  if (n <= Piece::most_wires) {
    return run({last ? Piece::merge_and_decode : Piece::merge_only, n, downwards},
               {wires.data(), wires.data(), 1});
  }
  // Up to three layers at once, on the wires that are `stride` apart. More than 8 such wires would
  // evict each other from one set of the first-level cache.
  const std::size_t stride = std::max(Piece::most_wires, std::bit_ceil(n) / 8);
  const auto merge_columns = [&](std::size_t first, std::size_t end, std::size_t count) {
    std::array<void*, 8> rows{};
    for (std::size_t i = 0; i < count; ++i) rows[i] = wires.data() + first + i * stride;
    if (count > 1 && first < end)
      run({Piece::merge_only, count, downwards, true}, {rows.data(), rows.data(), end - first});
  };
  if (n % stride != 0) merge_columns(0, n % stride, n / stride + 1);
  merge_columns(n % stride, stride, n / stride);
  for (std::size_t first = 0; first < n; first += stride)
    merge(wires.subspan(first, std::min(stride, n - first)), downwards, last);
}

}  // namespace weft
