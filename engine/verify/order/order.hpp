// The method `order`: it tracks which wires are known to be below which, and enumerates no input.
// It proves, or leaves the question open; it never refutes.
#pragma once

#include "engine/lower/formula.hpp"
#include "engine/verify/job.hpp"

namespace weft {

/// What `order` hands to the other methods where it finds no proof.
struct OrderFindings {
  /// A network with the same answer to the question, in which the sub-networks that are proved to
  /// sort the inputs are one sorter each.
  Network network;
  /// What is known at the cut through that network where most is.
  Formula::Cut cut;
};

/// The least memory with which `order` starts on a network.
std::uint64_t bytes_for_order(const Question& question);

/// Nothing if the property is proved. With `helped`, `sets` and `sat` get the sub-networks that
/// look like sorters but that the rules leave open. The question must be about a network. Throws
/// Undecided if it is too large.
std::optional<OrderFindings> try_order(Job& job, bool helped);

/// The steps that follow a network's layers, and guess at no sub-network across them. For 2-sorters
/// they are those of lattice.hpp and bands.hpp, which `try_order` leaves out.
Fault check_by_layers(Job& job);
std::uint64_t bytes_for_layers(const Question& question);

}  // namespace weft
