// Whitman's rules for minima and maxima, on a network of 2-sorters. They relate the value on a wire
// to every value in the network, earlier and later ones too. So they do not depend on which
// comparators run side by side, or on which have been pruned, as a relation at a cut does.
//
// A maximum is below whatever both its inputs are below, and a minimum below whatever either is.
// And what is below both inputs of a comparator is below its minimum; below one, below its maximum.
#pragma once

#include "engine/verify/order/piece.hpp"
#include "engine/verify/order/relation.hpp"

namespace weft::order {

std::uint64_t bytes_for_lattice(std::size_t wires, std::size_t comparators);

/// What is known at the end of the piece, given what is at its start.
Relation through_lattice(const Piece& piece, const Relation& start, const kernels::Poll& poll);

}  // namespace weft::order
