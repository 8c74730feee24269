#include "engine/io/logic/logic.hpp"

namespace weft {

void in_dependency_order(
    std::size_t count,
    const std::function<std::span<const std::uint32_t>(std::uint32_t)>& inputs_of,
    const std::function<void(std::uint32_t)>& define,
    const std::function<void(std::uint32_t)>& on_cycle) {
  enum State : std::uint8_t { untouched, open, defined };
  std::vector<State> states(count);
  std::vector<std::pair<std::uint32_t, std::size_t>> path;
  for (std::uint32_t root = 0; root < count; ++root) {
    if (states[root] == untouched) path.emplace_back(root, 0);
    while (!path.empty()) {
      const std::uint32_t signal = path.back().first;
      states[signal] = open;
      const std::span<const std::uint32_t> inputs = inputs_of(signal);
      if (path.back().second == inputs.size()) {
        define(signal);
        states[signal] = defined;
        path.pop_back();
        continue;
      }
      const std::uint32_t next = inputs[path.back().second++];
      if (states[next] == open) on_cycle(next);
      if (states[next] == untouched) path.emplace_back(next, 0);
    }
  }
}

}  // namespace weft
