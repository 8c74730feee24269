// The operations of the graph as gates, bit by bit.
#pragma once

#include "engine/model/circuit_builder.hpp"
#include "engine/words/graph.hpp"

namespace weft::words {

/// From the lowest.
using Gates = std::vector<weft::Node>;

/// Of a node that has operands. `either_zero` is free to be anything, and is what float_min and
/// float_max choose by between two zeros.
Gates in_gates(CircuitBuilder& builder, const Node& node, std::span<const Gates* const> operands,
               weft::Node either_zero);

}  // namespace weft::words
