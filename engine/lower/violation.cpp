#include "engine/lower/violation.hpp"

#include <algorithm>

#include "engine/lower/lower.hpp"

namespace weft {

WeightTest weight_by_counting(Program& program, std::vector<Value> bits) {
  return [&program, bits = std::move(bits), count = Binary{}](std::size_t threshold) mutable {
    if (count.empty()) count = count_ones(program, bits);
    return at_least(program, count, threshold);
  };
}

Value out_of_order(Program& program, std::span<const Value> values, std::size_t distance) {
  Value wrong = kernels::zeros;
  Value earlier = kernels::zeros;
  for (std::size_t i = distance; i < values.size(); ++i) {
    // At distance 1, any inversion implies one between neighbours.
    earlier = distance == 1 ? values[i - 1] : program.or_(earlier, values[i - distance]);
    wrong = program.or_(wrong, program.and_not(earlier, values[i]));
  }
  return wrong;
}

Value violation(Program& program, const Question& question, std::span<const Value> outputs,
                const WeightTest& weight_at_least) {
  const std::size_t n = question.inputs();
  const std::size_t parameter = question.property().first();
  if (!question.ordered_wires().empty())
    return out_of_order(program, values_on(question.ordered_wires(), outputs));
  if (question.is_vote()) {
    const Question::Vote vote = question.vote();
    const Value output = outputs[vote.output];
    const Value must = weight_at_least(vote.least_for_one);
    if (vote.most_for_zero + 1 == vote.least_for_one) return program.xor_(output, must);
    const Value too_early = program.and_not(output, weight_at_least(vote.most_for_zero + 1));
    return program.or_(too_early, program.and_not(must, output));
  }
  switch (question.property().kind()) {
    case Property::Kind::median: {
      Value low = outputs[n / 2 - 1];
      Value high = outputs[n / 2];
      program.compare(low, high);
      const Value low_wrong = program.xor_(low, weight_at_least(n / 2 + 1));
      return program.or_(low_wrong, program.xor_(high, weight_at_least(n / 2)));
    }
    case Property::Kind::top: {
      Value any_below = kernels::zeros;
      Value all_above = kernels::ones;
      for (const Value value : outputs.first(n - parameter))
        any_below = program.or_(any_below, value);
      for (const Value value : outputs.last(parameter)) all_above = program.and_(all_above, value);
      return program.and_not(any_below, all_above);
    }
    case Property::Kind::sorts_descending:
      return out_of_order(program, std::vector(outputs.rbegin(), outputs.rend()));
    case Property::Kind::s_sorted:
      return out_of_order(program, outputs, std::max<std::size_t>(parameter, 1));
    default:
      return out_of_order(program, outputs);
  }
}

}  // namespace weft
