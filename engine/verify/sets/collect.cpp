#include "engine/verify/sets/collect.hpp"

#include <algorithm>
#include <bit>

#include "kernels/routines.hpp"

namespace weft {
namespace {

using kernels::Block;
using kernels::block_bits;

// Open addressing over the states of a set that only grows. A slot holds part of the hash above
// 1 + the state's number, so that a probe rarely has to look at a state that differs.
class StateIndex {
 public:
  explicit StateIndex(const StateSet& set) : set_(set), slots_(64) {}

  static std::uint64_t hash(StateSet::Row state) {
    std::uint64_t hash = 0;
    for (const std::uint64_t word : state) {
      hash = (std::rotl(hash, 23) ^ word ^ (word >> 29)) * 0x9E3779B97F4A7C15;
    }
    return hash & tag;
  }

  std::uint64_t size() const { return count_; }
  void prefetch(std::uint64_t hash) const { __builtin_prefetch(&slots_[home(hash)]); }

  // If it returns true, the caller must append the state to the set.
  bool insert(StateSet::Row state, std::uint64_t hash) {
    std::size_t at = home(hash);
    for (; slots_[at] != 0; at = (at + 1) & (slots_.size() - 1)) {
      if ((slots_[at] & tag) == hash && same(set_.state((slots_[at] & ~tag) - 1), state))
        return false;
    }
    slots_[at] = hash | ++count_;
    if (3 * count_ > slots_.size()) grow();
    return true;
  }

 private:
  static constexpr std::uint64_t tag = ~std::uint64_t{0} << 32;

  // A call to memcmp costs more than the comparison of one word.
  static bool same(StateSet::Row a, StateSet::Row b) {
    std::uint64_t difference = 0;
    for (std::size_t i = 0; i < a.size(); ++i) difference |= a[i] ^ b[i];
    return difference == 0;
  }

  std::size_t home(std::uint64_t hash) const { return (hash >> 32) * slots_.size() >> 32; }

  void grow() {
    std::vector<std::uint64_t> old(2 * slots_.size());
    old.swap(slots_);
    for (const std::uint64_t slot : old) {
      if (slot == 0) continue;
      std::size_t at = home(slot);
      while (slots_[at] != 0) at = (at + 1) & (slots_.size() - 1);
      slots_[at] = slot;
    }
  }

  const StateSet& set_;
  std::vector<std::uint64_t> slots_;
  std::uint64_t count_ = 0;
};

// Turns a block for each wire into a row of words for each of the first `lanes` lanes.
void unslice(std::span<const Block> wires, std::size_t lanes, kernels::Isa isa,
             std::span<std::uint64_t> rows) {
  const std::size_t words = rows.size() / block_bits;
  for (std::size_t word = 0; word < words; ++word) {
    std::array<Block, 64> square{};
    std::copy_n(&wires[64 * word], std::min<std::size_t>(64, wires.size() - 64 * word),
                square.begin());
    kernels::routines(isa).transpose_bits(square.data());
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      rows[lane * words + word] = square[lane % 64].words[lane / 64];
    }
  }
}

}  // namespace

std::optional<StateSet> collect(const Product& product, kernels::Program program,
                                std::uint64_t bytes, Job& job) {
  const std::size_t width = product.wires().size();
  const kernels::Kernel kernel(std::move(program), product.layout(/*alarm=*/false), job.target,
                               product.steps(), job.control.poller());
  StateSet set(product.wires());
  StateIndex index(set);
  // While they grow, the rows take up to 3 times their size, and the index 9 slots a state.
  const std::uint64_t most_states =
      std::min<std::uint64_t>(bytes / (48 * set.words() + 72), 1 << 29);

  Workspace workspace;
  std::vector<std::uint64_t> rows(block_bits * set.words());
  std::array<std::uint64_t, block_bits> hashes;
  const auto row = [&](std::size_t lane) {
    return StateSet::Row(&rows[lane * set.words()], set.words());
  };
  for (const Product::Slice& slice : product.slices()) {
    workspace.blocks.resize(slice.blocks * width);
    for (std::uint64_t outer = 0; outer < slice.outers; ++outer) {
      job.control.poll();
      kernels::Frame frame = product.frame(slice, outer, workspace);
      frame.outputs = workspace.blocks.data();
      kernel.run(frame, workspace.scratch);
      for (std::size_t step = 0; step < slice.blocks; ++step) {
        const std::size_t lanes = std::min(block_bits, slice.states - step * block_bits);
        unslice(std::span(workspace.blocks).subspan(step * width, width), lanes, job.target.isa,
                rows);
        for (std::size_t lane = 0; lane < lanes; ++lane) {
          hashes[lane] = StateIndex::hash(row(lane));
          index.prefetch(hashes[lane]);
        }
        for (std::size_t lane = 0; lane < lanes; ++lane) {
          if (!index.insert(row(lane), hashes[lane])) continue;
          if (index.size() > most_states) return std::nullopt;
          product.choose_lane(slice, step * block_bits + lane, workspace);
          set.append(row(lane), product.factors(), workspace.choice);
        }
      }
      job.inputs_checked += slice.states;
    }
  }
  return set;
}

}  // namespace weft
