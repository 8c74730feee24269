#include "engine/batch/long/bitonic.hpp"

#include <algorithm>
#include <bit>
#include <limits>

#include "engine/lower/keys.hpp"
#include "engine/lower/lower.hpp"
#include "engine/support/integers.hpp"
#include "kernels/routines.hpp"

namespace weft {
namespace {

using kernels::Block;
using kernels::block_bytes;

// Each pass over the tile costs as much as two comparators on a wire. So kernels are made as wide
// as the instruction cache allows, although they spill.
constexpr std::size_t longest_run = 128;

constexpr std::array<std::size_t, 4> small_primes{2, 3, 5, 7};

bool has_only_small_factors(std::size_t number) {
  for (const std::size_t prime : small_primes) {
    while (number % prime == 0) number /= prime;
  }
  return number == 1;
}

// Write a bitonic sequence in rows, and sort the columns: each row is then bitonic, and no greater
// than the next.
void merge_bitonic(Program& program, std::span<Value> keys) {
  if (keys.size() == 1) return;
  const std::size_t rows =
      *std::ranges::find(small_primes, 0U, [&](std::size_t prime) { return keys.size() % prime; });
  const std::size_t width = keys.size() / rows;
  std::vector<Value> column(rows);
  for (std::size_t x = 0; x < width; ++x) {
    for (std::size_t y = 0; y < rows; ++y) column[y] = keys[y * width + x];
    sort_by_network(program, column);
    for (std::size_t y = 0; y < rows; ++y) keys[y * width + x] = column[y];
  }
  for (std::size_t y = 0; y < rows; ++y) merge_bitonic(program, keys.subspan(y * width, width));
}

}  // namespace

BitonicSorter::BitonicSorter(std::size_t length, KeyType type, kernels::Target target)
    : type_(type), target_(target) {
  // The transposer needs 16 bytes in each lane.
  const std::size_t needed =
      std::max<std::size_t>(ceil_div(length * type.bytes, block_bytes), 16 / type.bytes);
  const std::size_t runs = std::bit_ceil(ceil_div(needed, longest_run));
  run_ = ceil_div(needed, runs);
  while (!has_only_small_factors(run_) || run_ * runs % 2 == 1) ++run_;
  blocks_ = run_ * runs;
  memory_ = std::make_unique_for_overwrite<Block[]>(2 * blocks_);
  places_ = indices(blocks_);
  plan_sort({memory_.get(), blocks_}, false);
  plan_merge({memory_.get(), blocks_}, false, merging_);
}

const kernels::Kernel* BitonicSorter::kernel_for(const Piece& piece) {
  const KernelKey key{for_pieces, piece.kind, piece.wires, piece.downwards, type_.bytes};
  SharedKernel& kernel = kernels_[key];
  if (kernel) return kernel.get();
  kernel = cached_kernel(key, {.rows = piece.kind == Piece::strided_merger}, target_, [&] {
    Program program(piece.wires, lane_of(type_));
    std::vector<Value> keys = input_values(piece.wires);
    (piece.kind == Piece::sorter ? sort_by_network : merge_bitonic)(program, keys);
    if (piece.downwards) std::ranges::reverse(keys);
    program.outputs = std::move(keys);
    return program;
  });
  return kernel.get();
}

void BitonicSorter::plan_sort(std::span<Block> wires, bool downwards) {
  if (wires.size() == run_) {
    sorting_.push_back({kernel_for({Piece::sorter, run_, downwards}), 1, {wires.data()}, false});
    return;
  }
  plan_sort(wires.first(wires.size() / 2), false);
  plan_sort(wires.last(wires.size() / 2), true);
  plan_merge(wires, downwards, sorting_);
}

void BitonicSorter::plan_merge(std::span<Block> wires, bool downwards, std::vector<Call>& calls) {
  // Up to three layers at once, on the wires that are `stride` apart. More than 8 such wires would
  // evict each other from one set of the first-level cache.
  const std::size_t stride = std::max(run_, wires.size() / 8);
  if (const std::size_t parts = wires.size() / stride; parts > 1) {
    Call call{kernel_for({Piece::strided_merger, parts, downwards}), stride, {}, true};
    for (std::size_t i = 0; i < parts; ++i) call.rows.at(i) = &wires[i * stride];
    calls.push_back(call);
  }
  if (stride == run_) {
    calls.push_back(
        {kernel_for({Piece::merger, run_, downwards}), wires.size() / run_, {wires.data()}, false});
    return;
  }
  for (std::size_t first = 0; first < wires.size(); first += stride)
    plan_merge(wires.subspan(first, stride), downwards, calls);
}

void BitonicSorter::run(std::vector<Call>& calls) {
  for (Call& call : calls) {
    void* const wires = call.strided ? call.rows.data() : call.rows[0];
    call.kernel->run({wires, wires, call.steps}, scratch_);
  }
}

const void* BitonicSorter::sort(std::size_t length) {
  Block* const tile = memory_.get();
  const std::size_t lanes = block_bytes / type_.bytes;
  visit_width(type_.bytes, [&]<class K>(K) {
    K* const keys = reinterpret_cast<K*>(tile);
    std::fill(keys + length, keys + blocks_ * lanes, std::numeric_limits<K>::max());
  });
  const kernels::Routines& routines = kernels::routines(target_.isa);
  const int width = std::countr_zero(type_.bytes);
  run(sorting_);
  for (std::size_t half = 1; half < lanes; half *= 2) {
    routines.merge_lanes[width](tile, blocks_, half);
    run(merging_);
  }
  routines.transposers[width].to_rows({blocks_, places_.data(), 0}, tile, tile + blocks_);
  return tile + blocks_;
}

}  // namespace weft
