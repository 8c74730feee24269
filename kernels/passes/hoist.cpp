#include "kernels/passes/passes.hpp"

namespace weft::kernels {

Program hoist(Program& program, std::size_t uniforms) {
  const std::size_t varying = program.inputs - uniforms;
  const auto size = static_cast<Value>(program.operations.size());
  const auto is_constant = [&](Value v) { return program.operations[v].op == Op::constant; };
  std::vector<bool> varies(size);
  std::vector<bool> read_in_steps(size);
  for (Value value = Program::input(0); value < size; ++value) {
    const auto operands = program.operations[value].reads();
    varies[value] = value < Program::input(varying);
    for (const Value operand : operands) varies[value] = varies[value] || varies[operand];
    if (!varies[value]) continue;
    for (const Value operand : operands) read_in_steps[operand] = true;
  }
  for (const Value output : program.outputs) read_in_steps[output] = true;

  Program once = program;
  once.outputs.clear();
  std::vector<Value> renamed(size);
  for (Value value = 0; value < size; ++value) {
    if (varies[value] || !read_in_steps[value] || is_constant(value)) continue;
    renamed[value] = Program::input(varying + once.outputs.size());
    once.outputs.push_back(value);
  }

  Program steps(varying + once.outputs.size(), program.lane);
  steps.constants = program.constants;
  for (Value value = 0; value < size; ++value) {
    if (value < Program::input(varying)) {
      renamed[value] = value;
    } else if (varies[value] || is_constant(value)) {
      Operation operation = program.operations[value];
      for (Value& operand : operation.reads()) operand = renamed[operand];
      renamed[value] = steps.append(operation);
    }
  }
  for (const Value output : program.outputs) steps.outputs.push_back(renamed[output]);
  program = std::move(steps);
  remove_dead(once);
  return once;
}

}  // namespace weft::kernels
