// Steps for networks on a hypercube that has lost some wires. Comparators beside the gaps are ready
// early, and taking them early loses the order that the others of their layer keep. So each
// comparator waits for those along the same axis, and a step is a band of whole layers.
#pragma once

#include <optional>

#include "engine/verify/order/parts.hpp"

namespace weft::order {

/// The same piece with `layers`, in each of which the two wires' numbers differ in the same bits.
/// Nothing if that makes it deeper by much, or if it has wider sorters.
std::optional<Piece> along_axes(const Piece& piece);

/// The connected parts of the most layers at the start that leave each a likely sorter.
std::vector<Part> find_band(const Piece& piece, const Relation& start,
                            const std::set<PartName>& refused, const kernels::Poll& poll);

}  // namespace weft::order
