#include "engine/verify/sets/mirror.hpp"

#include <algorithm>

#include "engine/verify/sets/frontier.hpp"

namespace weft {

// The mirror images of the comparators, in their order, must be an order of the network too.
bool is_own_mirror_image(const Question& question) {
  if (question.property() != Property::sorts() || !question.ordered_wires().empty()) return false;
  const Network& network = *question.network();
  const auto mirrored = [&](Wire wire) { return static_cast<Wire>(network.inputs() - 1 - wire); };
  Frontier frontier(network);
  for (std::size_t index = 0; index < network.size(); ++index) {
    const std::span<const Wire> wires = network.comparator(index);
    const std::uint32_t image = frontier.ready_on(mirrored(wires[0]));
    if (image == Frontier::none) return false;
    const std::span<const Wire> others = network.comparator(image);
    if (!std::equal(wires.begin(), wires.end(), others.rbegin(), others.rend(),
                    [&](Wire own, Wire other) { return mirrored(own) == other; }))
      return false;
    frontier.pass(image);
  }
  return true;
}

}  // namespace weft
