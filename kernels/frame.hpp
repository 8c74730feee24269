// How a kernel meets memory. Per-ISA code includes this, so it holds no library templates.
#pragma once

#include <cstddef>
#include <cstdint>

namespace weft::kernels {

/// Kernels work on blocks of 64 bytes on every ISA (narrower ones take several vectors to a
/// block), so data layouts and results do not depend on the CPU.
inline constexpr std::size_t block_bytes = 64;
inline constexpr std::size_t block_bits = 8 * block_bytes;
inline constexpr std::size_t block_words = block_bytes / 8;

struct alignas(block_bytes) Block {
  std::uint64_t words[block_words];
};

enum class Lane : std::uint8_t { bit, i8, i16, i32, i64 };

constexpr std::size_t lane_bytes(Lane lane) {
  return lane == Lane::bit ? 8 : std::size_t{1} << (static_cast<unsigned>(lane) - 1);
}

/// Fixed when a kernel is compiled. An output may overwrite an input of the same step.
struct Layout {
  /// False: Frame::inputs holds step 0's block of each input, then step 1's, and so on; likewise
  /// the outputs. True: both are arrays of pointers, to a row of blocks for each value.
  bool rows = false;
  /// This many inputs, the last ones, are the same in all lanes and steps: see Frame::uniforms.
  std::uint32_t uniforms = 0;
  /// Stop at the first step in which the only output has a bit set. Frame::outputs is then one
  /// block, and is valid up to and including its first set bit.
  bool alarm = false;
  /// With `rows`: how many bytes ahead to prefetch each input; 0 for none.
  std::uint32_t prefetch = 0;
  /// With `rows`: after the inputs come this many pointers to rows that are only prefetched, a
  /// block in each step, for whatever reads them next.
  std::uint32_t upcoming = 0;
};

struct Frame {
  const void* inputs = nullptr;
  void* outputs = nullptr;
  std::size_t steps = 0;
  const std::int32_t* uniforms = nullptr;  // each 0 or -1
};

}  // namespace weft::kernels
