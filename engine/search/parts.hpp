// The small networks that openings are made of: sorters, and mergers of four short lists. A search
// on many wires spends some of its steps on those that the catalogue lacks, since a part is far
// sooner improved alone than within the whole.
#pragma once

#include <atomic>
#include <deque>

#include "engine/construct/known/entries.hpp"
#include "engine/construct/known/four_way.hpp"
#include "engine/search/strategy.hpp"

namespace weft::searching {

/// One is shared by all threads.
class Parts {
 public:
  using Lengths = FourWayMerge::Lengths;

  Parts(const Task& task, const Catalogue& catalogue);

  Sequence sorter(std::size_t wires, Random& random) const;
  /// For lists on consecutive wires, whose lengths ascend.
  Sequence merger(const Lengths& lengths, Random& random) const;

  /// Whether it has had less than its share of so many steps in all.
  bool is_due(std::uint64_t steps) const;
  void run_episode(const GoOn& go_on, Random& random);

 private:
  /// A sorter has only the first length.
  struct Part {
    Part(const Lengths& lists, Task own, const Parts& parts)
        : lengths(lists), task(std::move(own)), strategy(task, parts) {}
    Lengths lengths;
    Task task;
    Strategy strategy;
    std::atomic<std::uint64_t> steps = 0;
  };
  void add_sorters();
  void add_mergers();
  void offer(const Lengths& lengths, Sequence network);
  std::optional<Sequence> found(const Lengths& lengths, Random& random) const;

  const Task& task_;
  const Catalogue& catalogue_;
  std::deque<Part> parts_;
  mutable std::mutex mutex_;
  /// A few that are as good as any.
  std::map<Lengths, std::vector<Sequence>> found_;
};

}  // namespace weft::searching
