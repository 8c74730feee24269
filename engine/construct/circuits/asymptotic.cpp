#include "engine/construct/circuits/asymptotic.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/construct/circuits/approx_majority.hpp"
#include "engine/construct/circuits/randomized.hpp"

namespace weft {
namespace {

double log2_of_sum(double a, double b) {
  return std::max(a, b) + std::log2(1 + std::exp2(-std::abs(a - b)));
}

// Degree 98 halves the nodes when a quarter are wrong, and 258 when a third are.
void add_approximate_majority(Stage& stage, double log2_nodes, double first_degree) {
  const double first = batcher_depth(std::log2(first_degree));
  const double later = batcher_depth(std::log2(98));
  stage.depth += first + later * std::ceil(std::max(0.0, log2_nodes - std::log2(98)));
  stage.log2_size =
      log2_of_sum(stage.log2_size, log2_nodes + std::log2((first_degree * first + 98 * later) / 2));
}

Stage starting_circuit(double log2_n) {
  const double log2_width = std::ceil(3 * log2_n);
  const double layers = Amplifier::papers_layers(log2_n);
  const double t = Amplifier::papers_independence(log2_n);
  // Bellare and Rompel, for a deviation of 1 / 12n in any layer.
  const double log2_error =
      std::log2(1.1 * layers) + t / 2 * (std::log2(144 * t) + 2 * log2_n - log2_width);
  // MAJ3 is 4 gates in 3 levels.
  Stage stage{"starting circuit",
              log2_n,
              log2_width + std::log2(4 * layers),
              3 * layers,
              3 * layers * t * log2_width,
              std::min(0.0, log2_error)};
  add_approximate_majority(stage, log2_width, 258);
  return stage;
}

// On Parker and Parberry's network, whose depth holds at every size.
Stage self_reduced(const Stage& inner, double log2_n) {
  if (inner.log2_inputs - 1 >= log2_n)
    return {"self-reduction", log2_n, inner.log2_size, inner.depth, inner.random_bits,
            inner.log2_error, true};
  const double levels = std::ceil(std::max(2.0, 2 * log2_n / (inner.log2_inputs - 1)));
  const double depth = (levels - 1) * (levels - 1);
  const double log2_gates = log2_n + std::log2(depth);
  return {"self-reduction",
          log2_n,
          inner.log2_size + log2_gates,
          inner.depth * depth,
          inner.random_bits,
          std::min(0.0, inner.log2_error + log2_gates)};
}

Stage derandomized(const Stage& inner) {
  Stage stage{"derandomization",
              inner.log2_inputs,
              inner.log2_size + inner.random_bits,
              inner.depth,
              0,
              -std::numeric_limits<double>::infinity()};
  add_approximate_majority(stage, inner.random_bits, 98);
  return stage;
}

}  // namespace

std::array<Stage, 4> papers_pipeline(double log2_inputs) {
  const double log2_middle = std::max(1.0, std::ceil(std::pow(log2_inputs, 2.0 / 3))) + 1;
  // The paper's "big enough constant": the least k for which the error is at most 1/4.
  double log2_start = std::ceil(std::sqrt(log2_middle)) + 1;
  while (self_reduced(starting_circuit(log2_start), log2_middle).log2_error > -2)
    log2_start = std::ceil(log2_start * 1.001);
  const Stage start = starting_circuit(log2_start);
  const Stage randomized = self_reduced(start, log2_middle);
  const Stage exact = derandomized(randomized);
  return {start, randomized, exact, self_reduced(exact, log2_inputs)};
}

}  // namespace weft
