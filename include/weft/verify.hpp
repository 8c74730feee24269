#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "weft/circuit.hpp"
#include "weft/network.hpp"
#include "weft/property.hpp"

namespace weft {

enum class Method { automatic, exhaustive, sets, sat, random, order, bdd };
enum class Outcome { proved, refuted, unrefuted };

/// The command line's spellings. `parse_method` throws Error.
std::string_view name(Method method);
std::string_view name(Outcome outcome);
Method parse_method(std::string_view text);

struct VerifyOptions {
  Method method = Method::automatic;
  /// For `random`.
  std::uint64_t samples = std::uint64_t{1} << 20;
  std::uint64_t seed = 0;
  /// In seconds; 0 is none. By default `automatic` has 60, and the other methods have none.
  std::optional<double> time_limit{};
  /// The bytes that a method may use for its states, formula, relation or diagrams.
  std::uint64_t memory = std::uint64_t{2} << 30;
  /// 0 uses every processor.
  std::size_t threads = 0;
  /// Called on the calling thread about 20 times a second, with the inputs checked so far and
  /// their total (0 while that is unknown). Return false to stop with `unrefuted`.
  std::function<bool(Method method, double done, double total)> on_progress{};
  /// A file in which the run keeps its place, and from which it resumes if the file exists.
  std::string checkpoint{};
  /// Do only part `shard` of `shards`, counting from 0: see `merge`. 0 shards is the whole job.
  std::size_t shard = 0;
  std::size_t shards = 0;
};

/// Character i of a bit string is wire i. It was replayed on a plain scalar evaluator.
struct Counterexample {
  std::string input;
  std::string output;
  /// The outputs that break the property.
  std::vector<Wire> wrong_outputs;
};

struct Verdict {
  Outcome outcome = Outcome::unrefuted;
  Property property = Property::sorts();
  /// The method that reached the outcome.
  Method method = Method::automatic;
  /// The 0/1 inputs evaluated. For `sets` these are states, each standing for many inputs.
  std::uint64_t inputs_checked = 0;
  double seconds = 0;
  std::optional<Counterexample> counterexample;
  /// Why the outcome is `unrefuted`, and what to try.
  std::string reason;
  /// False where time, memory or the caller ended the run early.
  bool finished = true;
  /// For a shard: JSON text, for `merge`.
  std::string shard_record;
  /// What the reader of the model took for granted: the verdict holds only if these do.
  std::vector<std::string> assumptions{};
  /// For a refuted network: another property that it is proved to have, if an obvious one.
  std::optional<Property> holds_instead{};
};

/// Without a property, the model's own is checked, or else `sorts` or `majority`. Throws Error
/// where the property or the method does not fit the model.
Verdict verify(const Network& network, std::optional<Property> property = {},
               const VerifyOptions& options = {});
Verdict verify(const Circuit& circuit, std::optional<Property> property = {},
               const VerifyOptions& options = {});

/// The verdict of a whole job from its shards' records. It is `proved` only if every shard is there
/// and finished. Throws Error on records of different jobs.
Verdict merge(const std::vector<std::string>& shard_records);

struct Redundancy {
  /// Comparators, by number, that are proved never to swap.
  std::vector<std::size_t> redundant;
  /// Those that were neither seen to swap nor proved not to before time ran out.
  std::vector<std::size_t> undecided;
};

/// The property matters only if it is `merges`, which restricts the inputs.
Redundancy find_redundant(const Network& network, std::optional<Property> property = {},
                          const VerifyOptions& options = {});

struct Pruned {
  /// The given network, unless it was proved.
  Network network;
  /// About `network`.
  Verdict verdict;
  /// Whether every comparator that is left was shown to be needed.
  bool minimal = false;
};

/// Removes comparators that the property does not need, and proves the result.
Pruned prune(const Network& network, std::optional<Property> property = {},
             const VerifyOptions& options = {});

}  // namespace weft
