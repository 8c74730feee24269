#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "weft/circuit.hpp"
#include "weft/network.hpp"
#include "weft/verify.hpp"

namespace weft {

enum class Minimize { depth, size };
/// Reads "depth" or "size". Throws Error.
Minimize parse_minimize(std::string_view text);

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

  // For circuits: see docs/circuits.md, which also gives the defaults.
  std::optional<Gates> gates{};  ///< on a majority network, makes the result a circuit
  std::optional<std::uint64_t> seed{};
  std::optional<std::size_t> layers{};
  std::optional<std::size_t> width{};
  std::optional<std::size_t> independence{};
  std::optional<std::string> ending{};
  std::optional<std::string> epsilon{};
  std::optional<std::string> inner{};
  std::optional<std::size_t> inner_arity{};
  std::optional<std::size_t> seed_bits{};
  /// Return only what `verify` proves with these options, trying further seeds where there are any.
  std::optional<VerifyOptions> proved{};
};

/// The best network that the planner finds. These throw Error for what cannot be built.
Network build_sorter(const BuildOptions& options);
Network build_median(const BuildOptions& options);

/// Any kind that `weft build` takes: see docs/constructions.md. The result's notes say how it
/// was made.
Model build(std::string_view kind, const BuildOptions& options);

/// Downward self-reduction: a majority network of k-sorters on `inputs` wires, with each gate
/// replaced by `inner`, a circuit for the majority of 2k - 1 inputs.
Circuit self_reduce(std::size_t inputs, const Circuit& inner);

/// Brute-force derandomization: a majority vote among circuits of `family`. Throws
/// Error unless, on every minterm and maxterm of majority, 3/4 of them are right.
Circuit derandomize(std::span<const Circuit> family);

}  // namespace weft
