#include "engine/lower/counting.hpp"

namespace weft {

Binary count_ones(Program& program, std::span<const Value> bits, std::span<const Addend> start) {
  // Each column holds at most two addends, so few values are live however many bits there are.
  std::vector<std::vector<Value>> columns;
  const auto add = [&](std::size_t column, Value bit) {
    for (; bit != kernels::zeros; ++column) {
      if (column >= columns.size()) columns.resize(column + 1);
      std::vector<Value>& held = columns[column];
      if (held.size() < 2) return held.push_back(bit);
      const Program::Sum sum = program.full_adder(held[1], bit, held[0]);
      held = {sum.sum};
      bit = sum.carry;
    }
  };
  for (const Addend& addend : start) add(addend.column, addend.bit);
  for (const Value bit : bits) add(0, bit);

  Binary count;
  for (std::size_t column = 0; column < columns.size(); ++column) {
    columns[column].resize(2, kernels::zeros);
    const Program::Sum sum =
        program.full_adder(columns[column][0], columns[column][1], kernels::zeros);
    count.push_back(sum.sum);
    add(column + 1, sum.carry);
  }
  return count;
}

Value at_least(Program& program, const Binary& count, std::size_t threshold) {
  if ((threshold >> count.size()) != 0) return kernels::zeros;
  Value enough = kernels::ones;  // judging by the bits so far
  for (std::size_t bit = 0; bit < count.size(); ++bit) {
    enough = ((threshold >> bit) & 1) != 0 ? program.and_(count[bit], enough)
                                           : program.or_(count[bit], enough);
  }
  return enough;
}

void to_unary(Program& program, const Binary& count, std::span<Value> sorted) {
  // reaches[t] is whether the bits so far make at least t. One more bit, of weight w, turns it
  // into the pair (bit | reaches[t], bit & reaches[t]) for t and t + w: a comparator.
  std::vector<Value> reaches{kernels::ones};
  for (const Value bit : count) {
    const std::size_t weight = reaches.size();
    for (std::size_t t = 0; t < weight; ++t) {
      if (t + weight <= sorted.size()) reaches.push_back(program.and_(bit, reaches[t]));
      reaches[t] = program.or_(bit, reaches[t]);
    }
  }
  reaches.resize(sorted.size() + 1, kernels::zeros);
  for (std::size_t i = 0; i < sorted.size(); ++i) sorted[i] = reaches[sorted.size() - i];
}

}  // namespace weft
