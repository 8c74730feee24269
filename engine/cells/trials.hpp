// Runs a design on plain keys. Every fault that is reported has been seen here.
#pragma once

#include "engine/cells/design.hpp"
#include "engine/words/satisfy.hpp"

namespace weft::cells {

struct Failure {
  /// The keys, and then any payloads.
  std::vector<std::uint64_t> inputs;
  /// Both are empty where a hazard came first.
  std::vector<std::uint64_t> results{}, payload_results{};
  /// The results that break the property, by number.
  std::vector<std::size_t> wrong{};
  std::string what{}, place{};
  std::vector<std::uint64_t> unknowns{};
};

/// The type's own, and those around the graph's constants.
std::vector<std::uint64_t> hard_keys_for(const KeyType& type, const Graph& graph);

/// The keys of one trial: in order, or drawn from small numbers, from `hard` or from all.
std::vector<std::uint64_t> hard_input(const KeyType& type, std::size_t n,
                                      std::span<const std::uint64_t> hard, std::size_t trial);

class Trials {
 public:
  Trials(const Design& design, const Expectation& expected, const words::Limits& limits)
      : design_(design), expected_(expected), limits_(limits) {}

  /// Keys that are given without payloads get 100, 101 and so on. A merger's lists are sorted
  /// first.
  std::optional<Failure> run(words::Assignment assignment) const;
  /// Orders, extremes, ties, neighbours and the design's own constants. Most faults fall to these.
  std::optional<Failure> on_hard_keys() const;
  /// Inputs that may bring one of these pairs of keys to any cell.
  std::optional<Failure> on_pairs(std::span<const std::array<std::uint64_t, 2>> pairs) const;
  /// The same kind of fault, with small keys where those will do.
  Failure simplified(Failure failure) const;

 private:
  std::size_t affordable_runs() const;
  void compare_results(Failure& failure) const;

  const Design& design_;
  const Expectation& expected_;
  const words::Limits& limits_;
};

}  // namespace weft::cells
