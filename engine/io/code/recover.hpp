// From the minima and maxima that the code took, to a network. Each value of a network goes into
// one comparator at most. Code that uses a value twice is a circuit, if it has one result.
#pragma once

#include "engine/io/code/wires.hpp"
#include "engine/io/reading.hpp"

namespace weft::code {

/// The model has the property that it is to be checked for: `property`, or else what the number of
/// results suggests. Only the wires that this property is about need be the code's results.
Reading recover(Machine& machine, const Wires& wires, std::optional<Property> property,
                std::string_view function);

}  // namespace weft::code
