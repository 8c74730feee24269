// Compiled once for each ISA, so all code here is in the ISA's namespace or flattened into it.
#include "engine/search/trial.hpp"

#include "kernels/isa/simd.hpp"

namespace weft::searching::WEFT_ISA {
namespace {

using kernels::Block;
using kernels::WEFT_ISA::and_not;
using kernels::WEFT_ISA::load;
using kernels::WEFT_ISA::store;
using kernels::WEFT_ISA::vector_bytes;
using Word = std::uint64_t;
using Bits = kernels::WEFT_ISA::Vector<Word>;

constexpr std::size_t vector_words = vector_bytes / sizeof(Word);
constexpr std::size_t block_words = sizeof(Block) / sizeof(Word);

// Insertion sort keeps a sorter's wires in registers, and is within a few operations of the best.
template <std::size_t Width>
void sort_wires(Block* state, Word mask) {
  Word* wires[Width];
#pragma GCC unroll 8
  for (std::size_t i = 0; i < Width; ++i, mask &= mask - 1)
    wires[i] = state[__builtin_ctzll(mask)].words;
  for (std::size_t at = 0; at < block_words; at += vector_words) {
    Bits sorted[Width];  // the largest first
#pragma GCC unroll 8
    for (std::size_t i = 0; i < Width; ++i) {
      const Bits next = load<Word>(wires[i] + at);
      sorted[i] = i == 0 ? next : sorted[i - 1] & next;
#pragma GCC unroll 8
      for (std::size_t j = i; j > 1; --j) sorted[j - 1] = sorted[j - 1] | (sorted[j - 2] & next);
      if (i > 0) sorted[0] = sorted[0] | next;
    }
#pragma GCC unroll 8
    for (std::size_t i = 0; i < Width; ++i) store(wires[i] + at, sorted[Width - 1 - i]);
  }
}

void sort_pair(Block& low, Block& high) {
#pragma GCC unroll 4
  for (std::size_t at = 0; at < block_words; at += vector_words) {
    const Bits a = load<Word>(low.words + at);
    const Bits b = load<Word>(high.words + at);
    store(low.words + at, a & b);
    store(high.words + at, a | b);
  }
}

void sort_any(Block* state, Word mask) {
  // Past eight wires, each pass takes the least value out to the lowest wire.
  for (; __builtin_popcountll(mask) > 8; mask &= mask - 1) {
    for (Word rest = mask & (mask - 1); rest != 0; rest &= rest - 1)
      sort_pair(state[__builtin_ctzll(mask)], state[__builtin_ctzll(rest)]);
  }
  switch (__builtin_popcountll(mask)) {
    case 2:
      return sort_wires<2>(state, mask);
    case 3:
      return sort_wires<3>(state, mask);
    case 4:
      return sort_wires<4>(state, mask);
    case 5:
      return sort_wires<5>(state, mask);
    case 6:
      return sort_wires<6>(state, mask);
    case 7:
      return sort_wires<7>(state, mask);
    case 8:
      return sort_wires<8>(state, mask);
    default:
      return;
  }
}

template <bool PairsOnly, bool Mirror>
void apply(const Word* comparators, std::size_t length, std::size_t last, Block* state) {
  for (std::size_t index = 0; index < length; ++index) {
    const Word mask = comparators[index];
    if constexpr (PairsOnly) {
      const std::size_t low = __builtin_ctzll(mask);
      const std::size_t high = 63 ^ __builtin_clzll(mask);
      sort_pair(state[low], state[high]);
      if (Mirror) sort_pair(state[last - high], state[last - low]);
    } else {
      Word image = 0;
      for (Word rest = mask; Mirror && rest != 0; rest &= rest - 1)
        image |= Word{1} << (last - __builtin_ctzll(rest));
      sort_any(state, mask);
      if (Mirror && image != mask) sort_any(state, image);
    }
  }
}

template <bool PairsOnly, bool Mirror>
[[gnu::flatten]] std::size_t count_failures(Trial& trial) {
  const std::size_t wires = trial.wires;
  Block state[64];
  std::size_t failures = 0;
  for (; trial.block < trial.end; ++trial.block) {
    const Block* tests = trial.tests + trial.block * wires;
    for (std::size_t wire = 0; wire < wires; ++wire) {
      for (std::size_t at = 0; at < block_words; at += vector_words)
        store(state[wire].words + at, load<Word>(tests[wire].words + at));
      asm("");  // or the loop becomes a string move, which is slow to start
    }
    apply<PairsOnly, Mirror>(trial.comparators, trial.length, wires - 1, state);
    for (std::size_t at = 0; at < block_words; at += vector_words) {
      Bits unsorted(Word{0});
      Bits below = load<Word>(state[0].words + at);
      for (std::size_t wire = 1; wire < wires; ++wire) {
        const Bits above = load<Word>(state[wire].words + at);
        unsorted = unsorted | and_not(below, above);
        below = above;
      }
      store(trial.failing.words + at, unsorted);
    }
#pragma GCC unroll 8
    for (const Word word : trial.failing.words) failures += __builtin_popcountll(word);
    if (failures > trial.limit) break;
  }
  return failures;
}

}  // namespace

std::size_t run_trial(Trial& trial) {
  if (trial.pairs_only)
    return trial.mirror ? count_failures<true, true>(trial) : count_failures<true, false>(trial);
  return trial.mirror ? count_failures<false, true>(trial) : count_failures<false, false>(trial);
}

}  // namespace weft::searching::WEFT_ISA
