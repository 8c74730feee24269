// Theorem 1 at the paper's own parameters, in AND and OR gates. No such circuit can be built, so
// this is arithmetic on logarithms. docs/circuits.md gives the formulas.
#pragma once

#include <array>
#include <string_view>

namespace weft {

struct Stage {
  std::string_view step;
  double log2_inputs;
  double log2_size;
  double depth;
  double random_bits;
  /// Of the chance of being wrong on one input: minus infinity for none, 0 where nothing is known.
  double log2_error;
  /// A self-reduction needs k < n. Otherwise it is only the circuit before it, with inputs to
  /// spare.
  bool is_vacuous = false;
};

std::array<Stage, 4> papers_pipeline(double log2_inputs);

}  // namespace weft
