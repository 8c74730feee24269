// The formats weft-network and weft-circuit.
#pragma once

#include "engine/io/json.hpp"
#include "engine/io/printer.hpp"
#include "weft/circuit.hpp"

namespace weft {

Model read_native(JsonObject object);
void write_native(Printer& out, const Model& model);

/// The object's "version". Throws unless it is one from 1 to `newest`.
std::uint64_t check_version(JsonObject& object, std::uint64_t newest);

/// The number of inputs at the cursor, checked against the limit.
std::size_t read_inputs(JsonCursor cursor);

/// Consumes a list of wires.
void read_comparator(JsonCursor& cursor, std::size_t inputs, std::vector<Wire>& wires);

}  // namespace weft
