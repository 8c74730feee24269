#include "engine/model/evaluate.hpp"

namespace weft {

Bits evaluate(const Circuit& circuit, Bits values) {
  const auto is_one = [&](Node node) {
    return node == true_node || (node != false_node && values[node] == '1');
  };
  for (std::size_t index = 0; index < circuit.size(); ++index) {
    const Circuit::Gate gate = circuit.gate(index);
    const auto ones = static_cast<std::size_t>(std::ranges::count_if(gate.inputs, is_one));
    values += (ones >= gate.threshold) != circuit.is_inverter(index) ? '1' : '0';
  }
  Bits output;
  for (const Node node : circuit.outputs()) output += is_one(node) ? '1' : '0';
  return output;
}

Bits evaluate(const Question& question, const Bits& input) {
  return question.network() != nullptr ? evaluate(*question.network(), input)
                                       : evaluate(*question.circuit(), input);
}

std::vector<Wire> wrong_outputs(const Question& question, const Bits& input, const Bits& output) {
  const std::size_t n = input.size();
  const auto ones = static_cast<std::size_t>(std::ranges::count(input, '1'));
  const std::size_t parameter = question.property().first();
  if (question.property().kind() == Property::Kind::merges &&
      !(std::ranges::is_sorted(input.substr(0, parameter)) &&
        std::ranges::is_sorted(input.substr(parameter)))) {
    return {};
  }
  if (const std::vector<Wire>& wires = question.ordered_wires(); !wires.empty()) {
    return std::ranges::is_sorted(wires, {}, [&](Wire wire) { return output[wire]; })
               ? std::vector<Wire>{}
               : wires;
  }
  if (question.is_vote()) {
    const Question::Vote vote = question.vote();
    const bool wrong =
        output[vote.output] == '1' ? ones <= vote.most_for_zero : ones >= vote.least_for_one;
    return wrong ? std::vector{static_cast<Wire>(vote.output)} : std::vector<Wire>{};
  }

  Bits sorted = Bits(n - ones, '0') + Bits(ones, '1');
  if (question.property() == Property::sorts_descending()) std::ranges::reverse(sorted);
  const auto misplaced = [&](std::size_t begin, std::size_t end) {
    std::vector<Wire> wires;
    for (std::size_t wire = begin; wire < end; ++wire) {
      if (output[wire] != sorted[wire]) wires.push_back(static_cast<Wire>(wire));
    }
    return wires;
  };
  const auto wrong_as_a_set = [&](std::size_t begin, std::size_t length) {
    Bits part = output.substr(begin, length);
    std::ranges::sort(part);
    return part == sorted.substr(begin, length) ? std::vector<Wire>{}
                                                : misplaced(begin, begin + length);
  };
  switch (question.property().kind()) {
    case Property::Kind::median:
      return wrong_as_a_set(n / 2 - 1, 2);
    case Property::Kind::top:
      return wrong_as_a_set(n - parameter, parameter);
    case Property::Kind::s_sorted:
      if (output == sorted || output.rfind('0') - output.find('1') < parameter) return {};
      break;
    default:
      break;
  }
  return misplaced(0, n);
}

}  // namespace weft
