#pragma once

#include <memory>
#include <vector>

#include "kernels/cpu.hpp"
#include "kernels/frame.hpp"
#include "kernels/program.hpp"

namespace weft::kernels {

class Executable;
struct Routines;

/// For a kernel that will run for long, or be kept.
inline constexpr double many_steps = 1e18;

/// A compiled Program. Any number of threads may run it at once, each with its own Scratch.
class Kernel {
 public:
  using Scratch = std::vector<Block>;

  /// Generates machine code if the target allows it and `expected_steps` repay it; otherwise
  /// records a tape for the layer kernels.
  Kernel(Program program, const Layout& layout, Target target, double expected_steps,
         const Poll& poll = {});

  /// Returns the step that raised the alarm, or frame.steps.
  std::size_t run(const Frame& frame, Scratch& scratch) const;

  bool is_generated() const { return code_ != nullptr; }
  /// A call runs fastest on a multiple of this many steps.
  std::size_t steps_at_once() const;
  /// The program's live operations, before any back end changed them.
  std::size_t operations() const { return operations_; }

 private:
  std::shared_ptr<const Executable> code_;
  const Routines* routines_;
  std::vector<std::uint32_t> tape_;
  std::vector<std::uint64_t> constants_;
  Layout layout_;
  Lane lane_;
  std::size_t inputs_;
  std::size_t outputs_;
  std::size_t operations_ = 0;
  std::size_t scratch_blocks_ = 0;
  bool wide_ = false;
};

}  // namespace weft::kernels
