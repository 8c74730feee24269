// Approximate majority in depth O(log n) and linear size. Call a node wrong when it differs from
// the answer. A layer of majority gates over an expander leaves so few wrong gates that half of
// the layer can be dropped; at a constant size, one gate finishes.
#pragma once

#include "engine/model/circuit_builder.hpp"

namespace weft {

struct ExpanderLayer {
  std::uint64_t p, q;
  std::uint64_t gates;
  /// At most this many of the gates are wrong.
  std::uint64_t wrong;
};

/// For `nodes` nodes of which at most `wrong`, fewer than half, are wrong.
std::vector<ExpanderLayer> expander_layers(std::uint64_t nodes, std::uint64_t wrong);

Node approximate_majority(CircuitBuilder& builder, std::vector<Node> nodes, std::uint64_t wrong);

/// Like it, but by one majority gate on the first 2 * wrong + 1 nodes where that is no deeper in
/// AND and OR gates. With few nodes, the approximate majority is that same gate.
bool one_gate_suffices(std::uint64_t nodes, std::uint64_t wrong);
Node shallowest_approximate_majority(CircuitBuilder& builder, std::vector<Node> nodes,
                                     std::uint64_t wrong);

/// Of Batcher's network on 2^log2_inputs inputs, rounded up to a power of two.
double batcher_depth(double log2_inputs);

}  // namespace weft
