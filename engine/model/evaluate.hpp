// The plain scalar meaning of models and properties. It shares nothing with the kernels, so it
// can confirm what they find.
#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "engine/model/question.hpp"

namespace weft {

/// Character i, '0' or '1', is wire i.
using Bits = std::string;

/// Applies one comparator to the values on the wires.
template <class Values>
void apply_comparator(std::span<const Wire> comparator, Values& values) {
  if (comparator.size() == 2) {
    const auto a = values[comparator[0]];
    const auto b = values[comparator[1]];
    values[comparator[0]] = std::min(a, b);
    values[comparator[1]] = std::max(a, b);
    return;
  }
  std::vector<typename Values::value_type> held;
  held.reserve(comparator.size());
  for (const Wire wire : comparator) held.push_back(values[wire]);
  std::ranges::sort(held);
  for (std::size_t i = 0; i < held.size(); ++i) values[comparator[i]] = held[i];
}

template <class Values>
Values evaluate(const Network& network, Values values) {
  for (std::size_t i = 0; i < network.size(); ++i) apply_comparator(network.comparator(i), values);
  return values;
}

Bits evaluate(const Circuit& circuit, Bits values);
Bits evaluate(const Question& question, const Bits& input);

/// The outputs that the property rejects; none if it accepts `output` as the answer to `input`.
std::vector<Wire> wrong_outputs(const Question& question, const Bits& input, const Bits& output);

inline bool breaks(const Question& question, const Bits& input) {
  return !wrong_outputs(question, input, evaluate(question, input)).empty();
}

}  // namespace weft
