#include "engine/search/tests.hpp"

namespace weft::searching {

namespace sse2 {
std::size_t run_trial(Trial& trial);
}
namespace avx2 {
std::size_t run_trial(Trial& trial);
}
namespace avx512 {
std::size_t run_trial(Trial& trial);
}
namespace neon {
std::size_t run_trial(Trial& trial);
}

namespace {

RunTrial trial_for([[maybe_unused]] kernels::Isa isa) {
#if defined(__x86_64__)
  if (isa == kernels::Isa::avx512) return avx512::run_trial;
  return isa == kernels::Isa::avx2 ? avx2::run_trial : sse2::run_trial;
#else
  return neon::run_trial;
#endif
}

}  // namespace

// Spare lanes hold zeros, which are sorted.
Tests::Tests(const Task& task, const Cut& cut, kernels::Isa isa)
    : run_trial_(trial_for(isa)),
      pairs_only_(task.arity == 2),
      mirror_(cut.mirror),
      trial_{.wires = task.n, .pairs_only = pairs_only_, .mirror = mirror_},
      blocks_(1 + ceil_div(cut.tests.size(), lanes)),
      in_use_(std::min(blocks_, std::size_t{3}) * lanes),
      slices_(blocks_ * task.n) {
  for (std::size_t test = 0; test < cut.tests.size(); ++test) {
    for_each_wire(cut.tests[test],
                  [&](std::size_t wire) { word(lanes + test, wire) |= wire_bit(test % 64); });
  }
}

std::size_t Tests::run(const Sequence& rest, std::size_t first, std::size_t end,
                       std::size_t limit) {
  trial_.comparators = rest.data();
  trial_.length = rest.size();
  trial_.tests = slices_.data();
  trial_.block = first;
  trial_.end = end;
  trial_.limit = limit;
  const std::size_t count = run_trial_(trial_);
  work_ += (trial_.block + 1 - first) * rest.size();
  return count;
}

void Tests::exchange(std::size_t a, std::size_t b) {
  for (std::size_t wire = 0; wire < trial_.wires; ++wire) {
    const std::uint64_t differs = (word(a, wire) >> a % 64 ^ word(b, wire) >> b % 64) & 1;
    word(a, wire) ^= differs << a % 64;
    word(b, wire) ^= differs << b % 64;
  }
}

std::size_t Tests::failures(const Sequence& rest, std::size_t limit) {
  const std::size_t count = run(rest, copies_ == 0 ? 1 : 0, blocks_in_use(), limit);
  // With a limit, many mutants get past the first block, and moving tests for each would not pay.
  if (count > limit && trial_.block > 1 && (limit == 0 || random_.one_in(8))) {
    std::size_t at = random_.below(lanes / 64);
    while (trial_.failing.words[at] == 0) at = (at + 1) % (lanes / 64);
    exchange(trial_.block * lanes + at * 64 + lowest_wire(trial_.failing.words[at]),
             (trial_.block + 2) / 3 * lanes + random_.below(lanes));
  }
  return count;
}

std::vector<std::size_t> Tests::find_failing(const Sequence& rest, std::size_t first,
                                             std::size_t most, std::size_t most_in_block) {
  std::vector<std::size_t> found;
  for (; found.size() < most && run(rest, first, blocks_, 0) != 0; first = trial_.block + 1) {
    const std::size_t enough = found.size() + std::min(most - found.size(), most_in_block);
    for (std::size_t at = 0; at < lanes / 64; ++at) {
      for_each_wire(trial_.failing.words[at], [&](std::size_t lane) {
        if (found.size() < enough) found.push_back(trial_.block * lanes + at * 64 + lane);
      });
    }
  }
  return found;
}

bool Tests::audit(const Sequence& rest) {
  const std::vector<std::size_t> found = find_failing(rest, blocks_in_use(), 16, 4);
  for (const std::size_t test : found) exchange(test, in_use_++);
  return found.empty();
}

void Tests::stress(const Sequence& rest) {
  const std::vector<std::size_t> found = find_failing(rest, 1, 16, 16);
  if (found.empty()) return;
  const std::size_t test = found[random_.below(found.size())], copy = copies_++ % lanes;
  for (std::size_t wire = 0; wire < trial_.wires; ++wire) {
    word(copy, wire) &= ~wire_bit(copy % 64);
    word(copy, wire) |= (word(test, wire) >> test % 64 & 1) << copy % 64;
  }
}

void Tests::relax() {
  copies_ = 0;
  std::fill_n(slices_.begin(), trial_.wires, kernels::Block{});
}

std::vector<Mask> Tests::failing(const Sequence& rest, std::size_t most) {
  std::vector<Mask> states;
  for (const std::size_t test : find_failing(rest, 1, most, most)) {
    Mask& state = states.emplace_back();
    for (std::size_t wire = 0; wire < trial_.wires; ++wire)
      state |= (word(test, wire) >> test % 64 & 1) << wire;
  }
  return states;
}

}  // namespace weft::searching
