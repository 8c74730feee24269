// Self-reduction replaces each gate of a circuit by a large circuit on a few inputs. This undoes
// that: where a gate's cone narrows to a few nodes, and its truth table on those is a threshold
// function, the cone becomes that one gate.
#pragma once

#include "kernels/program.hpp"
#include "weft/circuit.hpp"

namespace weft {

/// The same function, of a circuit with one output.
Circuit collapsed(const Circuit& circuit, const kernels::Poll& poll);

}  // namespace weft
