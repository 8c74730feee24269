// A diagram is also a polynomial: the chance that it is 1, given the chance of each variable. If it
// is symmetric in two variables that have the same chance, it has the same slope along both. So the
// slopes at a random point, modulo a prime, show in one pass which pairs are worth an exact test.
#pragma once

#include <map>
#include <optional>

#include "engine/verify/bdd/diagrams.hpp"

namespace weft::bdd {

/// The slope along each variable that `function` depends on, and along no other. `chance_of` may
/// give any number. Nothing if the diagram has more than `largest` nodes.
std::optional<std::map<Variable, std::uint64_t>> slopes_of(Diagrams& store,
                                                           const Function& function,
                                                           std::uint64_t (*chance_of)(Variable),
                                                           std::size_t largest);

}  // namespace weft::bdd
