// Batcher's odd-even merge sort, splitting evenly. The steps are in model/batcher.hpp.
#include <fmt/format.h>

#include "engine/construct/constructions.hpp"
#include "engine/model/batcher.hpp"

namespace weft {
namespace {

class Counter {
 public:
  Cost merge(std::uint64_t a, std::uint64_t b) { return odd_even_merge_cost(a, b, known_); }

  Cost halves(std::uint64_t n) { return beside(sort(n / 2), sort(n - n / 2)); }

 private:
  Cost sort(std::uint64_t n) {
    return n < 2 ? Cost{} : known_.get(n, 0, [&] { return halves(n) + merge(n / 2, n - n / 2); });
  }

  CostMemo known_;
};

auto placer(Draft& draft) {
  return [&draft](std::size_t low, std::size_t high, std::size_t layer) {
    draft.place(low, high, layer);
  };
}

}  // namespace

Cost odd_even_merge_cost(std::uint64_t a, std::uint64_t b, CostMemo& memo) {
  if (a * b <= 1) return layer_of(a * b);
  return memo.get(a, b, [&] {
    return beside(odd_even_merge_cost((a + 1) / 2, (b + 1) / 2, memo),
                  odd_even_merge_cost(a / 2, b / 2, memo)) +
           layer_of((a + b - 1) / 2);
  });
}

Design odd_even_merge_sorter(const Request& request) {
  const std::uint64_t n = request.n();
  Counter counter;
  return {.steps = {{"sort both halves", counter.halves(n),
                     fmt::format("sorted lists of {}", n - n / 2)},
                    {"odd-even merge", counter.merge(n / 2, n - n / 2), "sorted"}},
          .draw = [n](Draft& draft, Wires&) {
            odd_even_merge_sort({0, n}, placer(draft));
          }};
}

Design odd_even_merger(const Request& request) {
  const std::uint64_t a = first_list(request);
  const std::uint64_t b = request.n() - a;
  return {.property = Property::merges(a, b),
          .steps = {{"odd-even merge", Counter().merge(a, b), "sorted"}},
          .draw = [a, b](Draft& draft, Wires&) {
            odd_even_merge({0, a}, {a, b}, placer(draft));
          }};
}

}  // namespace weft
