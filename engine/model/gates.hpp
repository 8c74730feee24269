#pragma once

#include <functional>

#include "engine/model/circuit_builder.hpp"
#include "weft/circuit.hpp"

namespace weft {

/// With constants folded, equal gates shared and dead ones gone. `poll` may throw.
Circuit simplified(const Circuit& circuit, const std::function<void()>& poll = {});
/// Of a circuit that is simplified.
Circuit in_and_or_gates(const Circuit& simple, const std::function<void()>& poll = {});

/// The widest gate without its constants, and as a true majority gate padded with constants.
struct FanIns {
  std::size_t threshold = 0, majority = 0;
};
FanIns fan_ins(const Circuit& circuit);

/// Pads `inputs` with constants to an odd `size`, so that their majority is the threshold gate.
void pad_to_majority(std::vector<Node>& inputs, std::size_t threshold, std::size_t size);

/// Throws, with the size, if a circuit of so many gates or pins would be past the limits.
void check_circuit_size(std::string_view what, double gates, double pins);

}  // namespace weft
