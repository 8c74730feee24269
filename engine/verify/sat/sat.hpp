// CaDiCaL on the negated property. It wins where a network connects all its wires early, so that
// sets of states explode, but each step of the argument for it is local.
#pragma once

#include <memory>
#include <optional>

#include "engine/lower/formula.hpp"
#include "engine/verify/job.hpp"

namespace CaDiCaL {
class Solver;
}

namespace weft {

class SatSearch {
 public:
  /// It takes the order that `groups`, if not null, knows between wires at its cut. Throws
  /// Undecided if the formula would pass the memory budget.
  SatSearch(Job& job, const Groups* groups);
  SatSearch(const SatSearch&) = delete;
  SatSearch& operator=(const SatSearch&) = delete;
  ~SatSearch();

  /// Nothing if `seconds` were not enough. The next call goes on from there.
  std::optional<Fault> run(double seconds);

 private:
  void load(bool strict);
  int solve();

  Job& job_;
  Formula::Cut cut_;
  std::unique_ptr<CaDiCaL::Solver> solver_;
  bool strict_ = true;
  std::vector<int> open_;  // the violations not yet ruled out, the next one last
};

}  // namespace weft
