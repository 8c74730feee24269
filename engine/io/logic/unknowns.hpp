// Netlists in which a signal may be unknown, as an x of Verilog is. Each signal is a pair of nodes:
// whether it is unknown, and its value where it is not. An unknown does no harm while no input lets
// it reach an output, as in the default of a `case` that lists every value.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "engine/model/circuit_builder.hpp"

namespace weft {

struct Ternary {
  Node value = false_node;
  Node unknown = false_node;
};

/// The OR of the rows. Each has a 0, a 1 or a - for each input, and is their AND.
Ternary sum_of_products(CircuitBuilder& builder, std::span<const Ternary> inputs,
                        std::span<const std::string_view> rows);

/// Nothing if the circuit's one output is always 0. Otherwise an input that makes it 1, or an empty
/// string if a short search cannot tell.
std::optional<std::string> input_that_sets(const Circuit& circuit);

}  // namespace weft
