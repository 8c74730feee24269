// From a user's options to a task: what is refused, what bounds the answer, and where to start.
#pragma once

#include "engine/construct/known/derive.hpp"
#include "engine/search/task.hpp"
#include "weft/search.hpp"

namespace weft::searching {

std::vector<std::string> searchable_kinds();

/// Throws Error, saying what would work, for a request that is impossible or too large.
Task task_for(std::string_view kind, const SearchOptions& options);

/// No network for the task is smaller, and none is shallower.
Cost lower_bounds(const Task& task);

/// The best networks that the planner and the catalogue have for the task, the best first.
std::vector<Derived> known_networks(std::string_view kind, const SearchOptions& options,
                                    const Task& task, const Catalogue& catalogue);

/// What a result is to be compared with.
struct Standing {
  /// The best that Weft gives without a search, and whether the result is better or worse.
  Cost known;
  bool is_better, is_worse;
  std::optional<Cost> published;
};
Standing standing_of(const Network& result, std::string_view kind, const SearchOptions& options);

}  // namespace weft::searching
