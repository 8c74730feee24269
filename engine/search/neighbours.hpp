// A network of pairs on an odd number of wires cannot be its own mirror image, and without symmetry
// the search is far slower. So it also searches the even sizes next door, and derives from those.
#pragma once

#include <deque>

#include "engine/construct/known/entries.hpp"
#include "engine/search/strategy.hpp"

namespace weft::searching {

class Neighbours {
 public:
  /// They start from the entries of `catalogue`.
  Neighbours(const Task& task, const Catalogue& catalogue, const Parts& parts);

  bool empty() const { return neighbours_.empty(); }
  /// `found` gets networks for the task itself.
  void run_episode(const GoOn& go_on, const Strategy::Found& found, Random& random);

 private:
  struct Neighbour {
    Neighbour(Task own, const Catalogue& catalogue, const Parts& parts);

    Task task;
    Strategy strategy;
  };

  const Task& task_;
  std::deque<Neighbour> neighbours_;
};

}  // namespace weft::searching
