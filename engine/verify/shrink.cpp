#include "engine/verify/shrink.hpp"

#include <algorithm>

#include "engine/lower/lower.hpp"

namespace weft {

// Clears stretches of the input, long ones first, for as long as it still fails.
Bits shrink(const Question& question, Bits input, Control& control) try {
  // A tenth of a second or so.
  std::size_t evaluations = 30'000'000 / estimated_operations(question);
  for (std::size_t length = (input.size() + 1) / 2;;) {
    bool shrunk = false;
    for (std::size_t first = 0; first < input.size() && evaluations > 0; first += length) {
      if (input.find('1', first) >= first + length) continue;
      Bits smaller = input;
      std::fill_n(&smaller[first], std::min(length, input.size() - first), '0');
      --evaluations;
      control.poll();
      if (!breaks(question, smaller)) continue;
      input = std::move(smaller);
      shrunk = true;
    }
    if (evaluations == 0 || (length == 1 && !shrunk)) return input;
    length = (length + 1) / 2;
  }
} catch (const Undecided&) {
  return input;
}

}  // namespace weft
