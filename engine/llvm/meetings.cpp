// The immediate post-dominators, by the iteration of Cooper, Harvey and Kennedy on the reversed
// graph.
#include <utility>

#include "engine/llvm/code.hpp"
#include "engine/support/integers.hpp"

namespace weft::llvm {

void find_meetings(Function& function) {
  const auto exit = static_cast<std::uint32_t>(function.blocks.size());
  std::vector<std::vector<std::uint32_t>> after(exit + 1), before(exit + 1);
  for (std::uint32_t block = 0; block < exit; ++block) {
    const Instruction& last = function.blocks[block].instructions.back();
    after[block] = last.opcode == Opcode::return_ ? std::vector{exit} : last.targets;
    for (const std::uint32_t next : after[block]) before[next].push_back(block);
  }
  std::vector<std::uint32_t> order, rank(exit + 1, no_index);  // in postorder, so the exit is last
  std::vector<bool> is_seen(exit + 1);
  for (std::vector<std::pair<std::uint32_t, std::size_t>> path{{exit, 0}}; !path.empty();) {
    auto& [block, done] = path.back();
    if (done == before[block].size()) {
      rank[block] = static_cast<std::uint32_t>(order.size());
      order.push_back(block);
      path.pop_back();
    } else if (const std::uint32_t earlier = before[block][done++]; !is_seen[earlier]) {
      is_seen[earlier] = true;
      path.emplace_back(earlier, 0);
    }
  }
  std::vector<std::uint32_t> meeting(exit + 1, no_index);
  meeting[exit] = exit;
  const auto common = [&](std::uint32_t a, std::uint32_t b) {
    while (a != b) rank[a] < rank[b] ? a = meeting[a] : b = meeting[b];
    return a;
  };
  for (bool has_changed = true; std::exchange(has_changed, false);) {
    for (std::size_t i = order.size() - 1; i-- > 0;) {
      std::uint32_t found = no_index;
      for (const std::uint32_t next : after[order[i]]) {
        if (meeting[next] != no_index) found = found == no_index ? next : common(found, next);
      }
      has_changed = std::exchange(meeting[order[i]], found) != found || has_changed;
    }
  }
  for (std::uint32_t block = 0; block < exit; ++block)
    function.blocks[block].meeting = meeting[block] == exit ? no_index : meeting[block];
}

}  // namespace weft::llvm
