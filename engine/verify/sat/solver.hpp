// CaDiCaL, held to a job's limits. It asks whether to stop only between conflicts that do not
// follow each other, it does not ask at all while it tidies a large formula, and it does not tell
// how much memory it has. So it is also stopped as it learns, and a large formula gets a thread of
// its own, which is left to end by itself when the job must stop.
#pragma once

#include <memory>
#include <optional>

#include "engine/lower/formula.hpp"
#include "engine/verify/job.hpp"

namespace weft {

class Solver {
 public:
  /// What it learns may take `room` bytes.
  Solver(const Formula& formula, Control& control, std::uint64_t room);
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  ~Solver();

  /// Values of the first `inputs` variables that make a violation true, if there are any. Nothing
  /// if `seconds` were not enough; the next call goes on from there. No call may follow one that
  /// threw.
  std::optional<Fault> run(std::size_t inputs, double seconds);

 private:
  class State;
  int run_on_own_thread();
  void let_go();

  Control& control_;
  const bool is_large_;
  std::shared_ptr<State> state_;
};

}  // namespace weft
