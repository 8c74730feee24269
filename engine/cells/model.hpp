// The network or the circuit in a design, for the commands that work on one.
#pragma once

#include "engine/cells/design.hpp"
#include "engine/io/reading.hpp"
#include "engine/words/satisfy.hpp"

namespace weft::cells {

std::vector<std::string> assumptions_about(const KeyType& type);
/// Those, and the design's own.
std::vector<std::string> assumptions_of(const Design& design);

/// Where there is none, the reading has an error that starts with `subject`. If `as_written` is the
/// same network term for term, that is the one it gives.
Reading model_of(const Design& design, const std::optional<Property>& property,
                 const words::Limits& limits, const std::string& subject,
                 const Network* as_written = nullptr);

/// For keys of one bit and one result, gate for gate. Nothing if that depends on an unknown.
std::optional<Circuit> circuit_of(const Design& design, const words::Limits& limits);

}  // namespace weft::cells
