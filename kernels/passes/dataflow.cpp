#include <numeric>

#include "kernels/passes/passes.hpp"

namespace weft::kernels {

Readers::Readers(const Program& program) : starts_(program.operations.size() + 2) {
  for (const Operation& operation : program.operations) {
    for (const Value operand : operation.reads()) ++starts_[operand + 2];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  readers_.resize(starts_.back());
  for (Value value = 0; value < program.operations.size(); ++value) {
    for (const Value operand : program.operations[value].reads()) {
      readers_[starts_[operand + 1]++] = value;
    }
  }
}

void reorder(Program& program, std::span<const Value> order) {
  const Value first = Program::input(program.inputs);
  std::vector<Value> renamed(program.operations.size());
  std::iota(renamed.begin(), renamed.begin() + first, 0U);
  std::vector<Operation> kept;
  kept.reserve(first + order.size());
  kept.assign(program.operations.begin(), program.operations.begin() + first);
  for (const Value value : order) {
    renamed[value] = static_cast<Value>(kept.size());
    kept.push_back(program.operations[value]);
    for (Value& operand : kept.back().reads()) operand = renamed[operand];
  }
  for (Value& output : program.outputs) output = renamed[output];
  program.operations = std::move(kept);
}

void remove_dead(Program& program) {
  const Value first = Program::input(program.inputs);
  std::vector<std::uint8_t> live(program.operations.size());
  for (const Value output : program.outputs) live[output] = 1;
  std::size_t count = 0;
  for (std::size_t value = live.size(); value-- > first;) {
    if (live[value] == 0) continue;
    ++count;
    for (const Value operand : program.operations[value].reads()) live[operand] = 1;
  }
  if (first + count == live.size()) return;
  std::vector<Value> order;
  order.reserve(count);
  for (Value value = first; value < live.size(); ++value) {
    if (live[value] != 0) order.push_back(value);
  }
  reorder(program, order);
}

}  // namespace weft::kernels
