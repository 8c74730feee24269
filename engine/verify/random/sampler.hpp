// Inputs that find faults. Uniform bits all weigh about n/2 and have no structure, so they miss
// most. Here each block of 512 samples comes from one ordering of the wires, drawn with block-wise,
// strided or sloping biases; its lanes cut that ordering at every weight.
#pragma once

#include <span>
#include <vector>

#include "engine/model/question.hpp"
#include "engine/support/random.hpp"
#include "kernels/frame.hpp"

namespace weft {

/// What all threads share. It depends on the question and the seed alone.
struct SampleTables {
  SampleTables(const Question& asked, std::uint64_t seed);

  const Question& question;
  /// By rank, where only some weights matter: lanes of exactly those weights.
  std::vector<kernels::Block> critical;
  /// Random masks can be read from here at any offset.
  std::vector<std::uint64_t> noise;
};

class Sampler {
 public:
  Sampler(const SampleTables& tables, Random random);

  /// Writes the next 512 samples, a block for each wire.
  void fill(std::span<kernels::Block> wires);

 private:
  std::size_t any_scale(std::size_t most);
  void choose_window();
  void order_window();
  void order_lists();
  void vary_order();
  void cut(std::span<kernels::Block> wires);
  void shake(std::span<kernels::Block> wires);

  const SampleTables& tables_;
  const std::size_t inputs_;
  Random random_;
  // The wires from lowest to highest. Those before `first_` are 0 and those from `end_` on are 1.
  std::vector<Wire> order_;
  std::size_t first_ = 0;
  std::size_t end_ = 0;
  std::size_t blocks_ = 0;
  std::vector<Wire> window_;
  std::vector<std::uint16_t> keys_;
};

}  // namespace weft
