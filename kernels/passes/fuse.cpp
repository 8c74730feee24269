// AVX-512 computes any function of three inputs in one instruction. An operation disappears when
// every reader can take over its operands and still have at most three: with x = b | c, the
// comparator (a & x, a | x) becomes (a & (b | c), a | b | c). That saves up to a third of a
// network.
#include <algorithm>
#include <optional>

#include "kernels/passes/passes.hpp"

namespace weft::kernels {
namespace {

// More readers than this rarely all have room, and would keep the operands alive for long.
constexpr std::size_t most_readers = 2;

// `reader`, computing `inner` itself where it read `value`.
std::optional<Operation> absorb(const Operation& reader, Value value, const Operation& inner) {
  if (!is_bitwise(reader.op)) return std::nullopt;
  Operation fused{Op::logic};
  std::size_t count = 0;
  const auto column = [&](Value leaf) -> std::uint8_t {
    for (std::size_t i = 0; i < std::min<std::size_t>(count, 3); ++i) {
      if (fused.operands[i] == leaf) return truth_columns[i];
    }
    if (++count > 3) return 0;
    fused.operands[count - 1] = leaf;
    return truth_columns[count - 1];
  };
  std::array<std::uint8_t, 3> columns{};
  std::ranges::transform(inner.reads(), columns.begin(), column);
  const std::uint8_t absorbed = apply_bitwise(inner, columns);
  std::ranges::transform(reader.reads(), columns.begin(), [&](Value operand) {
    return operand == value ? absorbed : column(operand);
  });
  if (count > 3) return std::nullopt;
  fused.table = apply_bitwise(reader, columns);
  for (; count < 3; ++count) fused.operands[count] = fused.operands[0];
  return fused;
}

// Intel runs 512-bit min and max on one port and logic on two, so max = a ^ b ^ min is faster.
void derive_maxima(Program& program) {
  for (Value value = 1; value < program.operations.size(); ++value) {
    Operation& high = program.operations[value];
    if (high.op == Op::max && is_comparator(program.operations[value - 1], high)) {
      high = {Op::parity, 0, {high.operands[0], high.operands[1], value - 1}};
    }
  }
}

}  // namespace

void fuse(Program& program) {
  if (!program.floats) derive_maxima(program);
  std::vector<Operation>& operations = program.operations;
  // Absorbing gives new readers only to earlier values, which have had their turn.
  const Readers readers(program);
  std::vector<bool> is_output(operations.size());
  for (const Value output : program.outputs) is_output[output] = true;

  for (Value value = 0; value < operations.size(); ++value) {
    const std::span<const Value> users = readers.of(value);
    if (!is_bitwise(operations[value].op) || is_output[value] || users.size() > most_readers) {
      continue;
    }
    std::array<Operation, most_readers> fused{};
    std::size_t count = 0;
    for (const Value user : users) {
      const auto absorbed = absorb(operations[user], value, operations[value]);
      if (!absorbed) break;
      fused[count++] = *absorbed;
    }
    if (count < users.size()) continue;
    for (std::size_t i = 0; i < count; ++i) operations[users[i]] = fused[i];
  }
  for (Operation& operation : operations) {
    if (operand_count(operation.op) < 3) continue;
    operation = {Op::logic, apply_bitwise(operation, truth_columns), operation.operands};
  }
  remove_dead(program);
}

}  // namespace weft::kernels
