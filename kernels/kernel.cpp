#include "kernels/kernel.hpp"

#include "kernels/generated/executable.hpp"
#include "kernels/generated/generate.hpp"
#include "kernels/layer/record.hpp"
#include "kernels/passes/passes.hpp"
#include "kernels/routines.hpp"

namespace weft::kernels {
namespace {

// Running several steps at once saves decoding, but only while their slots stay in the
// second-level cache.
constexpr std::size_t most_wide_blocks = 4096;

// Generating costs about 250 ns an operation and 30 us for the pages, and saves about 1 ns an
// operation in each step.
[[maybe_unused]] bool repays_generating(std::size_t operations, double steps) {
  // Past this the code is fetched from beyond the second-level cache, and a tape is as fast.
  constexpr std::size_t most_operations = 400'000;
  const auto size = static_cast<double>(operations);
  return operations <= most_operations && steps * size > 250 * size + 30'000;
}

}  // namespace

Kernel::Kernel(Program program, const Layout& layout, Target target,
               [[maybe_unused]] double expected_steps, const Poll& poll)
    : routines_(&routines(target.isa)),
      layout_(layout),
      lane_(program.lane),
      inputs_(program.inputs),
      outputs_(program.outputs.size()) {
  remove_dead(program);
  operations_ = program.operations.size() - Program::input(inputs_);
  if (poll) poll();
#if defined(__x86_64__)
  if (target.eager) expected_steps = many_steps;
  if (target.generate && repays_generating(program.operations.size(), expected_steps)) {
    const MachineCode code = generate(program, layout, target.isa);
    code_ = Executable::make(code.bytes);
    scratch_blocks_ = code.scratch_blocks;
    if (code_) return;
  }
#endif
  Recording recording = record(program, layout, poll);
  tape_ = std::move(recording.words);
  wide_ = recording.slots * routines_->steps_at_once <= most_wide_blocks;
  scratch_blocks_ = recording.slots * (wide_ ? routines_->steps_at_once : 1);
  constants_ = std::move(program.constants);
}

std::size_t Kernel::steps_at_once() const { return wide_ ? routines_->steps_at_once : 1; }

// Clang's sanitizer looks for a signature in front of the function, where generated code has none.
#if defined(__clang__)
[[clang::no_sanitize("function")]]
#endif
std::size_t
Kernel::run(const Frame& frame, Scratch& scratch) const {
  if (scratch.size() < scratch_blocks_) scratch.resize(scratch_blocks_);
  if (code_) return reinterpret_cast<GeneratedFunction>(code_->address())(&frame, scratch.data());
  const Tape tape{
      tape_.data(),      lane_, layout_, inputs_ - layout_.uniforms, outputs_, constants_.data(),
      constants_.size(), wide_};
  return routines_->interpret(tape, frame, scratch.data());
}

}  // namespace weft::kernels
