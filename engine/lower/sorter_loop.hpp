// A huge network of wide sorters on bits. As one program it would take long to compile, and be too
// large to generate code for. This compiles one routine for each width, and loops over the sorters.
#pragma once

#include "kernels/kernel.hpp"
#include "weft/network.hpp"

namespace weft {

class SorterLoop {
 public:
  /// Whether it beats one kernel for the whole network.
  static bool suits(const Network& network);

  SorterLoop(const Network& network, kernels::Target target);

  /// What one thread reuses from call to call, of one loop.
  struct Scratch {
    kernels::Kernel::Scratch blocks;
    std::vector<kernels::Block*> pins;
  };

  /// In place, with a block for each wire.
  void run(kernels::Block* wires, Scratch& scratch) const;

  bool is_generated() const { return routines_.empty() || routines_[0].is_generated(); }

 private:
  struct Sorter {
    std::uint32_t routine, width;
  };
  std::vector<kernels::Kernel> routines_;
  std::vector<Sorter> sorters_;
  std::vector<Wire> wires_;  // of each sorter in turn
};

}  // namespace weft
