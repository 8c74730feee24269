// On inputs with a given number of ones, a wire is 0 if a 1 there would make too many: itself, those
// known to be above it, and those already known to be 1. Likewise for a 1. So where a network has
// set aside wires that are too small or too large, it need only select among the rest.
#include <array>

#include "engine/verify/order/relation.hpp"

namespace weft::order {

std::string Relation::values_at_weight(std::size_t ones, const kernels::Poll& poll) const {
  const BitMatrix down = up_.transposed();
  const std::array<const BitMatrix*, 2> follow{&down, &up_};  // from a 0, and from a 1
  const std::array<std::size_t, 2> room{wires() - ones, ones};
  // By value: how many wires are known to have it, and by slot how many more would follow.
  std::array<std::size_t, 2> known{};
  std::array<std::vector<std::uint32_t>, 2> more;
  for (const std::size_t value : {0, 1}) {
    for (std::size_t slot = 0; slot < wires(); ++slot)
      more[value].push_back(static_cast<std::uint32_t>(follow[value]->count(slot)));
  }
  std::string values(wires(), '?');
  for (bool goes_on = true; std::exchange(goes_on, false);) {
    for (std::size_t slot = 0; slot < wires(); ++slot) {
      for (const std::size_t value : {0, 1}) {
        if (values[wire_[slot]] != '?' || known[1 - value] + more[1 - value][slot] <= room[1 - value])
          continue;
        poll();
        goes_on = true;
        values[wire_[slot]] = static_cast<char>('0' + value);
        ++known[value];
        const std::span<const std::uint64_t> led_here = follow[1 - value]->row(slot);
        for (std::size_t w = 0; w < led_here.size(); ++w)
          for_each_bit(led_here[w], w, [&](std::uint32_t other) { --more[value][other]; });
      }
    }
  }
  return values;
}

}  // namespace weft::order
