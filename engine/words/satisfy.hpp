// Asks CaDiCaL whether a word of one bit can be 1, at the true width of everything before it.
#pragma once

#include "engine/verify/control.hpp"
#include "engine/words/evaluate.hpp"

namespace weft::words {

/// What binds all the work on one design.
struct Limits {
  Control& control;
  std::uint64_t memory;
};

struct Answer {
  enum Kind { never, sometimes, open };
  Kind kind;
  Assignment example{};
};

/// It is `open` after `seconds`, or at the memory budget. Throws Undecided where the job must stop.
/// Input i may differ from 0 only in its lowest free_bits[i] bits, if the list is that long.
Answer satisfy(const Graph& graph, const Word& goal, const Limits& limits, double seconds,
               std::span<const unsigned> free_bits = {});

}  // namespace weft::words
