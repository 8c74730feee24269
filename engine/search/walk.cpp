// A random walk among networks that are right. It drops a comparator whenever it can, and now and
// then takes on a spare one, which opens paths between networks of the same size. Mutants face only
// the tests in use, so the walk goes back to its last audited network when an audit fails.
#include "engine/search/mutator.hpp"

namespace weft::searching {
namespace {

// How far the walk may stray from its best.
constexpr std::size_t most_spare_comparators = 6;
constexpr std::size_t most_spare_excess = 4;

struct Position {
  Sequence rest;
  std::size_t size = 0;
  /// The layers past the wanted depth, summed over the comparators.
  std::size_t excess = 0;

  auto rank() const { return std::pair(excess, size); }
};

class Walk {
 public:
  Walk(Episode& episode, std::optional<std::size_t> depth)
      : episode_(episode), random_(episode.random), depth_(depth) {
    here_.rest = episode.cut.rest;
    measure(here_);
    audited_ = best_ = here_;
    best_depth_ = packed_cost(episode.whole(here_.rest)).depth;
    episode.reporter.found(episode.whole(here_.rest));
  }

  void run() {
    gained_at_ = episode_.tests.work();
    while (!here_.rest.empty() && episode_.tests.work() - gained_at_ < episode_.patience &&
           episode_.reporter.go_on(steps_per_report)) {
      for (std::uint64_t i = 0; i < steps_per_report && !here_.rest.empty(); ++i) step();
    }
    episode_.cut.rest = best_.rest;
    episode_.reporter.found(episode_.whole(best_.rest));
  }

 private:
  void measure(Position& position) const {
    position.size = mutator_.size(position.rest);
    if (depth_) position.excess = mutator_.excess(position.rest, levels_, *depth_);
  }

  bool mutate(Sequence& rest) {
    const std::uint64_t kind = random_.below(1024);
    if (kind < 120) {
      rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(random_.below(rest.size())));
      return true;
    }
    // Most insertions leave the network right and few removals do, so insertions must be rare.
    if (kind < 124)
      return here_.size < best_.size + most_spare_comparators && mutator_.insert(rest);
    return mutator_.change(rest);
  }

  bool may_move() {
    if (next_.excess != here_.excess) {
      return next_.excess < here_.excess ||
             (next_.excess <= best_.excess + most_spare_excess && random_.one_in(8));
    }
    return next_.size <= std::max(here_.size, best_.size + most_spare_comparators + 1);
  }

  void step() {
    do next_.rest = here_.rest;
    while (!mutate(next_.rest));
    if (episode_.tests.failures(next_.rest, 0) != 0) return;
    measure(next_);
    if (!may_move()) return;
    std::swap(here_, next_);
    mutator_.stir(here_.rest);

    const bool gain = here_.rank() < best_.rank();
    const bool level = here_.rank() == best_.rank();
    const bool shallower = level && best_depth_ > frozen_depth_ &&
                           mutator_.excess(here_.rest, levels_, best_depth_ - 1) == 0;
    unaudited_ += level ? 4 : 1;
    if ((gain || shallower || unaudited_ >= stride_) && !audit()) return;
    if (!gain && !shallower) return;
    best_ = here_;
    if (gain) gained_at_ = episode_.tests.work();
    const Sequence network = episode_.whole(here_.rest);
    best_depth_ = packed_cost(network).depth;
    episode_.reporter.found(network);
  }

  // Audits grow rarer while they pass.
  bool audit() {
    const bool passed = episode_.tests.audit(here_.rest);
    stride_ = passed ? std::min<std::size_t>(stride_ + stride_ / 4 + 1, 4096) : stride_ / 2;
    unaudited_ = 0;
    if (passed) audited_ = here_;
    // Of equal networks the latest is kept, so that the next episode goes on from there.
    if (passed && here_.rank() == best_.rank()) best_ = here_;
    if (!passed) here_ = audited_;
    return passed;
  }

  Episode& episode_;
  Random& random_;
  std::optional<std::size_t> depth_;
  Mutator mutator_{episode_};
  Levels levels_ = episode_.frozen_levels();
  std::size_t frozen_depth_ = std::ranges::max(levels_.of_wire);
  Position here_, next_, audited_, best_;
  std::size_t best_depth_ = 0;
  std::uint64_t gained_at_ = 0;
  std::size_t unaudited_ = 0;
  std::size_t stride_ = 1;
};

}  // namespace

void walk(Episode& episode, std::optional<std::size_t> depth) { Walk(episode, depth).run(); }

}  // namespace weft::searching
