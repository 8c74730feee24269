#pragma once

#include <cstddef>
#include <functional>

namespace weft {

/// Does the items from `begin` up to `end`.
using RangeWork = std::function<void(std::size_t begin, std::size_t end)>;

/// Shares out `items` items in ranges of `grain`. Each thread calls `make_work` once, so what that
/// returns may own buffers. `on_progress` may be empty; if it throws, the work ends early.
void for_ranges(std::size_t items, std::size_t grain, std::size_t threads,
                const std::function<void(double)>& on_progress,
                const std::function<RangeWork()>& make_work);

/// Calls work(0) up to work(parts - 1), on as many threads.
void for_parts(std::size_t parts, const std::function<void(std::size_t)>& work);

}  // namespace weft
