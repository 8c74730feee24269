// Runs methods side by side until one has the answer, so that none can starve another. Each has a
// thread, and a share of the job's memory. Where the job has fewer threads than that, they take
// turns of a few milliseconds, and change places when they poll.
#pragma once

#include <functional>
#include <vector>

#include "engine/verify/job.hpp"

namespace weft {

struct Contender {
  /// It may be stopped, and run again from its start.
  std::function<Fault(Job&)> check;
  std::uint64_t memory;
};

/// The first contender runs on this thread, and has a head start. If all give up, this throws what
/// the last in the list threw. After `seconds` it gives up too.
Fault race(Job& job, const std::vector<Contender>& contenders, double seconds = forever);

}  // namespace weft
