#include "engine/verify/order/helpers.hpp"

#include <algorithm>

#include "engine/verify/sat/sat.hpp"

namespace weft::order {
namespace {

// The wires that are read have their ranks just if sorting each run of the others sorts them all.
Network completed(Piece piece) {
  std::vector<Wire> unread;
  for (Wire wire = 0; wire <= piece.wires(); ++wire) {
    if (wire < piece.wires() && !piece.is_read[wire]) {
      unread.push_back(wire);
      continue;
    }
    if (unread.size() > 1) piece.add(unread);
    unread.clear();
  }
  return as_network(piece);
}

bool sorts(Job& outer, const Piece& piece, const Relation& start, double seconds) {
  const Network network = completed(piece);
  const Question question(network, Property::sorts());
  Job job{question, outer.options, outer.target, outer.control};
  const std::vector<std::pair<Wire, Wire>> known = start.covers();
  try {
    if (!known.empty()) {
      const std::optional<Fault> answer =
          SatSearch(job, {std::vector(network.size(), false), known}).run(seconds / 4);
      return answer && !*answer;
    }
    return !glance_at_samples(job) && !check_by_sets(job, [&](const SetsStep& step) {
      seconds -= step.seconds;
      if (seconds < 0) throw Undecided{"the part is too hard"};
    });
  } catch (const Undecided& undecided) {
    if (undecided.stopped) throw;
    return false;
  }
}

}  // namespace

Helper helper_for(Job& job) {
  constexpr std::size_t widest = 512;
  // Only the tries that fail are charged.
  return [&job, left = std::make_shared<double>(2)](const Piece& piece, const Relation& start) {
    if (piece.wires() > widest || *left <= 0) return false;
    const double before = job.control.seconds();
    const bool proved = sorts(job, piece, start, *left / 2);
    if (!proved) *left -= job.control.seconds() - before;
    job.control.set_progress(Method::order, 0, 0);
    return proved;
  };
}

}  // namespace weft::order
