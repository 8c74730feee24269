// BuDDy has one manager for the whole process, and reports errors through a hook. This lends that
// manager to one job at a time, and turns its limits into Undecided.
#pragma once

#include <mutex>
#include <span>

#include "engine/verify/job.hpp"

namespace weft {

class DiagramManager {
 public:
  /// A function of the variables. Each that is returned is the caller's to release.
  using Diagram = int;
  static constexpr Diagram zero = 0, one = 1;
  enum class Operator { and_, or_, xor_, and_not };

  /// Waits its turn. From then on, any call may throw Undecided: at the memory budget, after
  /// `seconds`, or where the job must stop.
  DiagramManager(Job& job, std::size_t variables, double seconds);
  DiagramManager(const DiagramManager&) = delete;
  DiagramManager& operator=(const DiagramManager&) = delete;
  ~DiagramManager();

  Diagram variable(std::size_t number);
  Diagram apply(Operator op, Diagram a, Diagram b);
  /// Whether at least `ones` of all the variables are 1.
  Diagram at_least(std::size_t ones);
  static void release(Diagram diagram);
  /// By variable, values on which a diagram other than `zero` is 1.
  Bits satisfying(Diagram diagram) const;

 private:
  void poll();

  Job& job_;
  const std::size_t variables_;
  const double end_;
  std::unique_lock<std::timed_mutex> turn_;
};

}  // namespace weft
