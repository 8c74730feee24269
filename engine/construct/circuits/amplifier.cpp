#include <algorithm>
#include <cmath>

#include "engine/construct/circuits/approx_majority.hpp"
#include "engine/construct/circuits/hash.hpp"
#include "engine/construct/circuits/randomized.hpp"
#include "engine/model/gates.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/random.hpp"
#include "engine/support/text.hpp"

namespace weft {

// The lead over 1/2 starts at 1 / 2n, grows by 7/6 in each layer, and must reach 1/6.
double Amplifier::papers_layers(double log2_inputs) {
  return std::max(1.0, std::ceil((log2_inputs - std::log2(3)) / std::log2(7.0 / 6)));
}

double Amplifier::papers_independence(double log2_inputs) {
  return std::max(2.0, 2 * std::ceil(log2_inputs / 2));
}

Amplifier::Amplifier(std::size_t n, const BuildOptions& options) : inputs(n) {
  const auto odd = static_cast<double>(n | 1);
  const double log2_inputs = std::log2(odd);
  const double width =
      options.width ? static_cast<double>(*options.width) : std::max(2.0, odd * odd * odd);
  if (width < 2 * odd)
    fail("a layer must hold each input twice: the nearest that works is --width {}", 2 * (n | 1));
  width_bits = static_cast<unsigned>(std::ceil(std::log2(width)));
  layers = options.layers.value_or(static_cast<std::size_t>(papers_layers(log2_inputs)));
  const double gates = std::exp2(width_bits) * std::max(1.0, static_cast<double>(layers));
  check_circuit_size("the amplifier", gates, 3 * gates);

  independence =
      options.independence.value_or(static_cast<std::size_t>(papers_independence(log2_inputs)));
  const std::size_t most = std::min<std::size_t>(std::size_t{1} << width_bits, 256);
  if (independence == 0 || independence > most) fail("--independence must be from 1 to {}", most);

  const std::string ending = options.ending.value_or("approximate");
  if (ending != "approximate" && ending != "sampled")
    fail_unknown("ending", ending, {"approximate", "sampled"});
  samples =
      ending == "sampled" ? static_cast<std::size_t>(std::pow(std::ceil(log2_inputs), 2)) | 1 : 0;
}

std::uint64_t Amplifier::random_bits() const {
  return (3 * layers * independence + samples) * width_bits;
}

std::vector<Node> Amplifier::add_layers(CircuitBuilder& builder, std::uint64_t seed) const {
  const std::size_t width = std::size_t{1} << width_bits;
  // Every input gets equally many places, and constants that cancel fill the rest.
  const std::size_t odd = inputs | 1;
  std::vector<Node> nodes(width);
  for (std::size_t at = 0; at < width; ++at) {
    const Node filler = at % 2 == 0 ? false_node : true_node;
    nodes[at] = at >= width / odd * odd ? filler
                : at % odd < inputs     ? static_cast<Node>(at % odd)
                                        : false_node;
  }

  const BinaryField field(width_bits);
  Random random(seed);
  std::array<std::vector<std::uint32_t>, 3> hashes;
  for (std::size_t layer = 0; layer < layers; ++layer) {
    for (std::vector<std::uint32_t>& hash : hashes) {
      hash.resize(independence);
      for (std::uint32_t& coefficient : hash)
        coefficient = static_cast<std::uint32_t>(random.below(width));
    }
    std::vector<Node> next;
    for (std::uint32_t gate = 0; gate < width; ++gate) {
      const auto input = [&](std::size_t i) { return nodes[field.evaluate(hashes[i], gate)]; };
      next.push_back(builder.gate(2, {input(0), input(1), input(2)}));
    }
    nodes = std::move(next);
  }
  return nodes;
}

Circuit Amplifier::circuit(std::uint64_t seed) const {
  CircuitBuilder builder(inputs);
  const std::vector<Node> last = add_layers(builder, seed);
  if (samples == 0) return builder.finish(approximate_majority(builder, last, last.size() / 3));
  Random random(seed, 1);
  std::vector<Node> sampled(samples);
  for (Node& node : sampled) node = last[random.below(last.size())];
  return builder.finish(builder.majority(sampled));
}

}  // namespace weft
