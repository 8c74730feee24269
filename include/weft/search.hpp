#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "weft/build.hpp"
#include "weft/network.hpp"

namespace weft {

struct SearchResult {
  /// The best network so far, proved by `verify`. It is empty, or deeper than `max_depth`, only if
  /// the search ended before it had a better one.
  std::optional<Network> network;
  /// Whether there is a network, and it meets `max_depth` and `target` where those are given.
  bool reached = false;
  /// Whether it meets a proved lower bound on what was minimized.
  bool optimal = false;
  /// Mutants tried by all threads; a conflict of the SAT solver counts as 512.
  std::uint64_t steps = 0;
  double seconds = 0;
};

/// The options of `weft search`: see docs/searching.md.
struct SearchOptions {
  /// At most 64. With `start` it may be left 0.
  std::size_t inputs = 0;
  /// The widest comparator allowed: by default 2, or the widest of `start` and `prefix`.
  std::optional<std::size_t> arity{};
  /// By default depth, or size where `max_depth` is given. The other breaks ties.
  std::optional<Minimize> minimize{};

  std::optional<std::size_t> rank{};   ///< select: the wire to get right, from 0
  std::optional<std::size_t> top{};    ///< top: how many of the largest
  std::optional<std::size_t> first{};  ///< merger: the first list's length; half by default

  /// Start from nothing, rather than from the best networks that Weft knows.
  bool fresh = false;
  /// Start from this network instead. It must be proved.
  std::optional<Network> start{};
  /// Comparators that the result begins with.
  std::optional<Network> prefix{};
  std::optional<std::size_t> max_depth{};
  /// Stop once what is minimized is at most this.
  std::optional<std::size_t> target{};

  /// In seconds; 0 is none. By default 60, or none where `steps` is given.
  std::optional<double> time_limit{};
  /// Stop after about this many. On one thread, the same steps and seed give the same network.
  std::optional<std::uint64_t> steps{};
  std::uint64_t seed = 0;
  /// 0 uses every processor.
  std::size_t threads = 0;

  /// A file that holds the best network at all times.
  std::string output{};
  /// Called on the calling thread about 20 times a second. Return false to stop.
  std::function<bool(const SearchResult& so_far)> on_progress{};
};

/// Looks for a small or shallow sorter, median, majority, select, top or merger network. Throws
/// Error for a request that is impossible or too large, and for a `start` that is not proved.
SearchResult search(std::string_view kind, const SearchOptions& options);

}  // namespace weft
