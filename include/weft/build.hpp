#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

#include "weft/circuit.hpp"
#include "weft/network.hpp"

namespace weft {

enum class Minimize { depth, size };

/// The options of `weft build`. A kind refuses the ones that it has no use for.
struct BuildOptions {
  std::size_t inputs = 0;
  /// The widest comparator allowed: 2, unless the construction fixes it.
  std::optional<std::size_t> arity{};
  Minimize minimize = Minimize::depth;

  std::optional<std::size_t> rank{};        ///< select: the wire to get right, from 0
  std::optional<std::size_t> top{};         ///< top: how many of the largest
  std::optional<std::size_t> first{};       ///< merger: the first list's length; half by default
  std::optional<std::size_t> dimensions{};  ///< cube: 3 by default
  std::optional<std::size_t> arrays{};      ///< s-merge: how many; 2 by default
  std::optional<std::size_t> unsorted{};    ///< s-merge: each array is this-sorted; 0 by default
};

/// The best network that the planner finds. These throw Error for what cannot be built.
Network build_sorter(const BuildOptions& options);
Network build_median(const BuildOptions& options);

/// Any kind that `weft build` takes: see docs/constructions.md. The result's notes say how it
/// was made.
Model build(std::string_view kind, const BuildOptions& options);

}  // namespace weft
