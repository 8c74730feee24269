#include "engine/batch/tasks.hpp"

#include <algorithm>
#include <atomic>

#include "engine/support/integers.hpp"
#include "engine/support/threads.hpp"

namespace weft {

void for_ranges(std::size_t items, std::size_t grain, std::size_t threads,
                const std::function<void(double)>& on_progress,
                const std::function<RangeWork()>& make_work) {
  if (items == 0) return;
  if (items <= grain) return make_work()(0, items);
  std::atomic<std::size_t> next = 0;
  run_workers(std::min(thread_count(threads), ceil_div(items, grain)), [&](std::size_t worker) {
    try {
      const RangeWork work = make_work();
      for (std::size_t begin = 0; (begin = next.fetch_add(grain)) < items;) {
        if (worker == 0 && on_progress)
          on_progress(static_cast<double>(begin) / static_cast<double>(items));
        work(begin, std::min(items, begin + grain));
      }
    } catch (...) {
      next = items;
      throw;
    }
  });
}

void for_parts(std::size_t parts, const std::function<void(std::size_t)>& work) {
  for_ranges(parts, 1, parts, {},
             [&] { return [&](std::size_t part, std::size_t) { work(part); }; });
}

}  // namespace weft
