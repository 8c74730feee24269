// Brute force on one input at a time, written from the definitions. It uses nothing of Weft but
// the data in the models.
#pragma once

#include <doctest/doctest.h>

#include <array>
#include <cstdlib>
#include <functional>
#include <ostream>
#include <string>
#include <vector>

#include "engine/support/random.hpp"
#include "engine/verify/job.hpp"
#include "kernels/cpu.hpp"
#include "weft/circuit.hpp"
#include "weft/error.hpp"
#include "weft/verify.hpp"

namespace weft::test {

using Comparators = std::vector<std::vector<Wire>>;

inline constexpr std::array exact_methods{Method::exhaustive, Method::sets, Method::sat,
                                          Method::bdd, Method::automatic};

/// The longest loops take every seventh case under the sanitizers, which are ten times slower.
inline std::size_t case_step() { return std::getenv("WEFT_SANITIZED") != nullptr ? 7 : 1; }

std::vector<int> bits_of(std::uint64_t number, std::size_t count);
std::vector<int> bits_of(const std::string& text);

std::vector<int> run(const Network& network, std::vector<int> values);
std::vector<int> run(const Circuit& circuit, std::vector<int> bits);

bool holds_on(const Model& model, const Property& property, const std::vector<int>& input);
bool holds_everywhere(const Model& model, const Property& property);

/// Every ISA of this CPU, with each back end that it has.
std::vector<kernels::Target> all_targets();

/// Verifies, and checks any counterexample against the oracle.
Verdict checked_verify(const Model& model, const Property& property,
                       const VerifyOptions& options = {},
                       kernels::Target target = kernels::default_target());

/// What one method or rule says by itself. Giving up is `unrefuted`, and a fault is checked.
Outcome outcome_of(const Model& model, const Property& property,
                   const std::function<Fault(Job&)>& method);

Comparators comparators_of(const Network& network);
Comparators batcher(std::size_t inputs);
Comparators random_comparators(Random& random, std::size_t inputs, std::size_t count,
                               std::size_t arity);
/// Weft's own networks of up to `most` inputs, of many kinds and arities, each with its property.
std::vector<Network> constructions(std::size_t least, std::size_t most);
/// Removes, moves, reverses, widens or rewires one comparator.
void mutate(Random& random, std::size_t inputs, Comparators& comparators);
Property random_property(Random& random, std::size_t inputs);

/// With a comparator changed, some added, or both; and mostly its own property.
std::pair<Network, Property> mutant_of(Random& random, const Network& network);
/// WEFT_MUTANTS, or else `usual`.
inline std::size_t mutant_count(std::size_t usual) {
  const char* asked = std::getenv("WEFT_MUTANTS");
  return asked != nullptr ? std::stoul(asked) : usual / case_step();
}
/// By `exhaustive`, which is fast enough for a million mutants; for some seeds also by the oracle.
bool is_right(const Model& model, const Property& property, std::uint64_t seed);

/// The message of the Error that `action` throws; "no error" if it throws none.
std::string error_of(const std::function<void()>& action);

inline void check_mentions(const std::string& text, const std::string& part) {
  CHECK_MESSAGE(text.find(part) != std::string::npos, text, " should mention ", part);
}

}  // namespace weft::test
