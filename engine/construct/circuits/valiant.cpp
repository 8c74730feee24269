#include <cmath>

#include "engine/construct/circuits/randomized.hpp"
#include "engine/model/gates.hpp"
#include "engine/support/random.hpp"

namespace weft {
namespace {

Node subtree(CircuitBuilder& builder, Random& random, std::size_t inputs, std::size_t layers) {
  if (layers == 0) {
    const std::uint64_t leaf = random.below(inputs | 1);
    return leaf < inputs ? static_cast<Node>(leaf) : false_node;
  }
  std::array<Node, 3> children{};
  for (Node& child : children) child = subtree(builder, random, inputs, layers - 1);
  return builder.majority(children);
}

}  // namespace

double valiant_error(std::size_t inputs, std::size_t layers) {
  double error = 0.5 - 0.5 / static_cast<double>(inputs | 1);
  for (; layers > 0 && error > 0; --layers) error = error * error * (3 - 2 * error);
  return error;
}

std::size_t valiant_layers(std::size_t inputs) {
  std::size_t layers = 0;
  while (std::log2(valiant_error(inputs, layers)) > -1 - static_cast<double>(inputs)) ++layers;
  return layers;
}

Circuit valiant(std::size_t inputs, std::size_t layers, std::uint64_t seed) {
  const double gates = (std::pow(3, layers) - 1) / 2;
  check_circuit_size("Valiant's formula", gates, 3 * gates);
  CircuitBuilder builder(inputs);
  Random random(seed);
  return builder.finish(subtree(builder, random, inputs, layers));
}

}  // namespace weft
