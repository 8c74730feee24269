// Guesses which sub-networks at the start of a piece are sorters. It looks only at the flow of
// data, so it does not matter how a file packs its layers.
//
// Wires are joined into groups as comparators connect them, and each group takes all the
// comparators that fit within it. A group is a likely sorter if, on a few extreme inputs, each
// wire that is read later always ends with the same rank in it. A wrong guess costs only time:
// the prover checks each.
#pragma once

#include <set>

#include "engine/verify/order/piece.hpp"
#include "engine/verify/order/relation.hpp"

namespace weft::order {

struct Part {
  /// From the smallest output to the largest.
  std::vector<Wire> wires;
  /// In an order in which they can be applied.
  std::vector<std::uint32_t> comparators;
};

/// A part by its first and last comparators and its size, which tell it from the other candidates.
using PartName = std::array<std::size_t, 3>;
PartName name_of(const Part& part);

/// Sub-networks as sorters are what nested merges need. But where comparators side by side keep an
/// order between them, as in the pairwise network, taking some of them early loses that.
/// bands.hpp has the third kind.
enum class Steps { sub_networks, layers, bands };

/// The largest disjoint parts that are not `refused`, and not all of the piece. Every comparator
/// that can be applied at once is in one, if only by itself.
std::vector<Part> find_parts(const Piece& piece, const Relation& start, Steps steps,
                             const std::set<PartName>& refused, const kernels::Poll& poll);

}  // namespace weft::order
