// Each lane takes a stretch of the array: one slab, or several where a slab is too short to
// transpose well. Every row of that stretch is one step of the kernel.
#include <algorithm>
#include <bit>
#include <cstring>
#include <numeric>

#include "engine/batch/strategies.hpp"
#include "engine/batch/tasks.hpp"
#include "engine/support/integers.hpp"
#include "kernels/routines.hpp"

namespace weft {
namespace {

using kernels::Block;
using kernels::block_bytes;

struct Tiling {
  explicit Tiling(const Slabs& slabs)
      : lanes(block_bytes / slabs.job.type.bytes), outputs(slabs.job.kernel_outputs(slabs.length)) {
    // A stretch and its results need 16 bytes. Short ones take more slabs, until they are whole
    // registers or squares, and the tile is large enough to repay the calls.
    const std::size_t side = 16 / slabs.job.type.bytes;
    const std::size_t width = slabs.length * slabs.inner;
    group = ceil_div(side, std::min(slabs.length, outputs) * slabs.inner);
    if (width < 64 && slabs.outer >= 4 * lanes * side) {
      const std::size_t whole = std::lcm(width, lanes) <= 128 ? lanes : width < 32 ? side : 1;
      group = round_up(std::max(group, 64 / width), whole / std::gcd(whole, width));
    }
    in_places = places(slabs.length, slabs.inner);
    // The two values of a mean come out side by side.
    out_places = slabs.job.keeps_axis() ? places(outputs, slabs.inner)
                                        : indices(group * slabs.inner * outputs);
  }

  std::vector<std::uint32_t> places(std::size_t length, std::size_t inner) const {
    std::vector<std::uint32_t> blocks;
    blocks.reserve(group * length * inner);
    for (std::size_t slab = 0; slab < group; ++slab) {
      for (std::size_t i = 0; i < length; ++i) {
        for (std::size_t j = 0; j < inner; ++j)
          blocks.push_back(static_cast<std::uint32_t>((slab * inner + j) * length + i));
      }
    }
    return blocks;
  }

  std::size_t slabs() const { return lanes * group; }

  std::size_t lanes, outputs;
  std::size_t group;  // slabs in a lane
  std::vector<std::uint32_t> in_places, out_places;
};

class TileWorker {
 public:
  TileWorker(const Slabs& slabs, const Tiling& tiling, const kernels::Kernel& kernel)
      : slabs_(slabs),
        tiling_(tiling),
        kernel_(kernel),
        transposer_(kernels::routines(slabs.target.isa)
                        .transposers[std::countr_zero(slabs.job.type.bytes)]),
        slab_bytes_(slabs.length * slabs.inner * slabs.job.type.bytes),
        results_(slabs.job.result_length(slabs.length) * slabs.inner),
        result_bytes_(results_ * slabs.job.result_type().bytes),
        converts_(slabs.job.converts(slabs.length)),
        // Far enough ahead to cover the latency of memory; an array in the cache needs none.
        prefetch_(slabs.outer * slab_bytes_ > 1 << 20
                      ? std::max<std::size_t>(4096, tiling.slabs() * slab_bytes_)
                      : 0),
        blocks_(std::max(tiling.in_places.size(), tiling.out_places.size())),
        memory_(std::make_unique_for_overwrite<Block[]>(2 * blocks_)) {}

  void operator()(std::size_t tile, std::size_t end) {
    for (; tile < end; ++tile) run(tile * tiling_.slabs());
  }

 private:
  void run(std::size_t first) {
    Block* const tile = memory_.get();
    Block* const staging = tile + blocks_;
    const std::size_t count = std::min(tiling_.slabs(), slabs_.outer - first);
    const bool whole = count == tiling_.slabs();
    const void* from = slabs_.values + first * slab_bytes_;
    std::byte* const to = slabs_.result + first * result_bytes_;
    if (!whole) {
      std::fill_n(staging, blocks_, Block{});
      from = std::memcpy(staging, from, count * slab_bytes_);
    }
    transposer_.to_tile({tiling_.in_places.size(), tiling_.in_places.data(), prefetch_}, from,
                        tile);
    // The tile serves for the outputs too, unless a step writes more than it has read.
    Block* const sorted = tiling_.outputs > slabs_.length ? staging : tile;
    Block* const spare = sorted == tile ? staging : tile;
    kernel_.run({tile, sorted, tiling_.group * slabs_.inner}, scratch_);

    const bool direct = whole && !converts_;
    const std::size_t prefetch = direct && slabs_.result != slabs_.values ? prefetch_ : 0;
    transposer_.to_rows({tiling_.out_places.size(), tiling_.out_places.data(), prefetch}, sorted,
                        direct ? static_cast<void*>(to) : spare);
    if (converts_) {
      const std::size_t step = slabs_.job.is_median() ? tiling_.outputs : 1;
      convert(slabs_.job, spare,
              reinterpret_cast<std::byte*>(spare) + (step - 1) * slabs_.job.type.bytes, step,
              count * results_, to);
    } else if (!whole) {
      std::memcpy(to, spare, count * result_bytes_);
    }
  }

  const Slabs& slabs_;
  const Tiling& tiling_;
  const kernels::Kernel& kernel_;
  const kernels::Transposer transposer_;
  const std::size_t slab_bytes_, results_, result_bytes_;
  const bool converts_;
  const std::size_t prefetch_;
  const std::size_t blocks_;
  std::shared_ptr<Block[]> memory_;
  kernels::Kernel::Scratch scratch_;
};

}  // namespace

void run_transposed(const Slabs& slabs, const kernels::Kernel& kernel) {
  const Tiling tiling(slabs);
  for_ranges(ceil_div(slabs.outer, tiling.slabs()),
             ceil_div(task_bytes, tiling.in_places.size() * block_bytes), slabs.options.threads,
             slabs.options.on_progress, [&] { return TileWorker(slabs, tiling, kernel); });
}

}  // namespace weft
