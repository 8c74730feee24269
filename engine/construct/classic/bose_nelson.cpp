// Bose and Nelson's merge sort. Merging the lower halves and the upper halves of two lists settles
// the lowest and the highest quarter; a third merge does the middle.
#include "engine/construct/constructions.hpp"
#include "engine/model/batcher.hpp"

namespace weft {
namespace {

// One recursion serves to count and to draw. Each function starts at `layer`.
class BoseNelson {
 public:
  explicit BoseNelson(Draft* draft) : draft_(draft) {}

  Cost sort(Run run, std::size_t layer) {
    if (run.size < 2) return {};
    return once(run.size, 0, [&] {
      const auto [low, high] = cut(run, run.size / 2);
      const Cost halves = beside(sort(low, layer), sort(high, layer));
      return halves + merge(low, high, layer + halves.depth);
    });
  }

 private:
  static std::pair<Run, Run> cut(Run run, std::size_t at) {
    return {{run.first, at}, {run[at], run.size - at}};
  }

  Cost compare(std::size_t low, std::size_t high, std::size_t layer) {
    if (draft_ != nullptr) draft_->place(low, high, layer);
    return layer_of(1);
  }

  Cost merge(Run a, Run b, std::size_t layer) {
    if (a.size == 1 && b.size == 1) return compare(a[0], b[0], layer);
    if (a.size == 1 && b.size == 2)
      return compare(a[0], b[1], layer) + compare(a[0], b[0], layer + 1);
    if (a.size == 2 && b.size == 1)
      return compare(a[0], b[0], layer) + compare(a[1], b[0], layer + 1);
    return once(a.size, b.size, [&] {
      const auto [a_low, a_high] = cut(a, a.size / 2);
      const auto [b_low, b_high] = cut(b, a.size % 2 == 1 ? b.size / 2 : (b.size + 1) / 2);
      const Cost ends = beside(merge(a_low, b_low, layer), merge(a_high, b_high, layer));
      return ends + merge(a_high, b_low, layer + ends.depth);
    });
  }

  template <class Compute>
  Cost once(std::size_t a, std::size_t b, Compute compute) {
    return draft_ != nullptr ? compute() : known_.get(a, b, compute);
  }

  Draft* draft_;
  CostMemo known_;
};

}  // namespace

Design bose_nelson(const Request& request) {
  const Run all{0, request.n()};
  return {.steps = {{"sort halves, and merge them by three merges of half the size",
                     BoseNelson(nullptr).sort(all, 0), "sorted"}},
          .draw = [all](Draft& draft, Wires&) { BoseNelson(&draft).sort(all, 0); }};
}

}  // namespace weft
