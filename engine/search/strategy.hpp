// What to try next. The search keeps a few good networks of different descent. An episode starts
// a new line from a random opening, or takes up a kept network again with another part of it
// frozen.
#pragma once

#include <mutex>

#include "engine/search/episode.hpp"
#include "engine/search/openings.hpp"

namespace weft::searching {

/// One is shared by all threads.
class Strategy {
 public:
  Strategy(const Task& task, const Parts& parts);

  /// A network that is right, and begins with the task's prefix.
  void add(const Sequence& network, std::string_view origin);

  /// Told of a network that passes every test, and of what its line started from.
  using Found = std::function<void(const Sequence& network, std::string_view origin)>;
  void run_episode(const GoOn& go_on, const Found& found, Random& random);

 private:
  struct Line {
    std::uint64_t id = 0;
    std::string origin = "nothing";
    Sequence network{};
    Cost cost{saturated, saturated};
    /// Episodes since it last gained.
    std::size_t stale = 0;
    /// Null for a network that was given.
    Opening opening = nullptr;
  };
  struct Kind {
    Opening opening;
    /// The best that a line has reached from it.
    std::optional<Cost> best{};
  };
  struct Choice {
    Line line;
    Cost best;
    std::uint64_t patience;
  };

  Choice choose(Random& random);
  Opening choose_opening(Random& random);
  void keep(const Line& line);
  bool is_worse(Cost a, Cost b) const;
  double priority(const Line& line) const;
  Sequence grow(const Line& line, bool mirror, const GoOn& go_on, Random& random) const;
  void lower_both(Episode& episode, std::size_t enough, std::size_t best_depth) const;
  bool lower_depth(Episode& episode, std::size_t depth) const;
  void lower_size(Episode& episode, std::optional<std::size_t> depth) const;

  const Task& task_;
  const Parts& parts_;
  std::mutex mutex_;
  std::vector<Kind> kinds_;
  std::vector<Line> lines_;  // the most promising first
  Cost best_{saturated, saturated};
  std::uint64_t episodes_ = 0;
};

}  // namespace weft::searching
