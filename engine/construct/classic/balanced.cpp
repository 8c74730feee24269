// The balanced network of Dowd, Perl, Rudolph and Saks: log n copies of one block, which merges
// the even wires with the odd ones.
#include <fmt/format.h>

#include <bit>

#include "engine/construct/classic/patterns.hpp"
#include "engine/construct/constructions.hpp"

namespace weft {

Design balanced(const Request& request) {
  const std::uint64_t top = std::bit_ceil(request.n()) / 2;
  std::vector<Pattern> block;
  for (std::uint64_t half = top; half > 0; half /= 2) block.push_back(Pattern::mirror(half));
  std::vector<Phase> phases;
  for (std::size_t copy = 1; copy <= block.size(); ++copy) {
    phases.push_back({fmt::format("block {}", copy), copy == block.size() ? "sorted" : "", block});
  }
  return from_phases(request.n(), phases);
}

}  // namespace weft
