#include "engine/construct/circuits/approx_majority.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "engine/construct/circuits/expander.hpp"
#include "engine/model/gates.hpp"
#include "engine/support/integers.hpp"

namespace weft {
namespace {

// With B of V vertices wrong, the shares of wrong neighbours have mean B / V and variance at most
// L^2 (B / V) (1 - B / V), where L^2 = 4p / (p + 1)^2. A wrong gate has a share of 1/2 or more, so
// by Chebyshev there are at most L^2 * 4 V B (V - B) / (V - 2B)^2 of them.
std::uint64_t wrong_after(std::uint64_t p, std::uint64_t vertices, std::uint64_t wrong) {
  if (2 * wrong >= vertices) return vertices;
  const __uint128_t margin = __uint128_t{p + 1} * (vertices - 2 * wrong);
  const __uint128_t bound =
      __uint128_t{16} * p * vertices * wrong * (vertices - wrong) / (margin * margin);
  return static_cast<std::uint64_t>(std::min<__uint128_t>(bound, vertices));
}

// The layer of least degree that halves the nodes; nothing if one gate of that degree would finish.
std::optional<ExpanderLayer> next_layer(std::uint64_t nodes, std::uint64_t wrong) {
  const std::uint64_t q = least_lps_prime(nodes - 1);
  // The vertices past the nodes are constants, half of them wrong.
  const std::uint64_t wrong_vertices = wrong + ceil_div(q + 1 - nodes, 2);
  const auto halves = [&](std::uint64_t p) {
    return 2 * (4 * wrong_after(p, q + 1, wrong_vertices) + 1) <= nodes;
  };
  std::uint64_t p = least_lps_prime(least_where(5, nodes, halves));
  if (p == q) p = least_lps_prime(p + 1);
  if (2 * wrong <= p) return std::nullopt;
  const std::uint64_t left = wrong_after(p, q + 1, wrong_vertices);
  return ExpanderLayer{p, q, 4 * left + 1, left};
}

}  // namespace

std::vector<ExpanderLayer> expander_layers(std::uint64_t nodes, std::uint64_t wrong) {
  std::vector<ExpanderLayer> layers;
  for (auto layer = next_layer(nodes, wrong); layer; layer = next_layer(layer->gates, layer->wrong))
    layers.push_back(*layer);
  return layers;
}

Node approximate_majority(CircuitBuilder& builder, std::vector<Node> nodes, std::uint64_t wrong) {
  const std::vector<ExpanderLayer> layers = expander_layers(nodes.size(), wrong);
  double gates = 0;
  double pins = 0;
  for (const ExpanderLayer& layer : layers) {
    gates += static_cast<double>(layer.gates);
    pins += static_cast<double>(layer.gates * (layer.p + 1));
  }
  check_circuit_size("the approximate majority", gates, pins);

  for (const ExpanderLayer& layer : layers) {
    while (nodes.size() <= layer.q) nodes.push_back(nodes.size() % 2 == 0 ? false_node : true_node);
    const Expander graph(layer.p, layer.q);
    std::vector<Node> next;
    for (std::uint64_t vertex = 0; vertex < layer.gates; ++vertex) {
      std::vector<Node> inputs = graph.neighbours(vertex);
      for (Node& input : inputs) input = nodes[input];
      next.push_back(builder.majority(inputs));
    }
    nodes = std::move(next);
    wrong = layer.wrong;
  }
  return builder.majority(std::span(nodes).first(2 * wrong + 1));
}

bool one_gate_suffices(std::uint64_t nodes, std::uint64_t wrong) {
  double depth = 0;
  std::uint64_t left = wrong;
  for (const ExpanderLayer& layer : expander_layers(nodes, wrong)) {
    depth += batcher_depth(std::log2(layer.p + 1));
    left = layer.wrong;
  }
  return batcher_depth(std::log2(2 * wrong + 1)) <= depth + batcher_depth(std::log2(2 * left + 1));
}

Node shallowest_approximate_majority(CircuitBuilder& builder, std::vector<Node> nodes,
                                     std::uint64_t wrong) {
  if (one_gate_suffices(nodes.size(), wrong))
    return builder.majority(std::span(nodes).first(2 * wrong + 1));
  return approximate_majority(builder, std::move(nodes), wrong);
}

double batcher_depth(double log2_inputs) {
  return std::ceil(log2_inputs) * (std::ceil(log2_inputs) + 1) / 2;
}

}  // namespace weft
