#include "kernels/passes/passes.hpp"

namespace weft::kernels {
namespace {

class Splitter {
 public:
  explicit Splitter(Program& out) : out_(out) {}

  Value append(const Operation& operation) {
    const auto [a, b, c] = operation.operands;
    switch (operation.op) {
      case Op::majority:
        return out_.or_(out_.and_(a, b), out_.and_(c, out_.or_(a, b)));
      case Op::parity:
        return out_.xor_(difference(a, b), c);
      case Op::carry:
        return out_.or_(out_.and_(a, b), out_.and_not(difference(a, b), c));
      case Op::min:
      case Op::max:
        if (out_.lane != Lane::i64 || out_.floats) break;
        return out_.xor_(operation.op == Op::min ? a : b, exchange(a, b));
      default:
        break;
    }
    return out_.append(operation);
  }

 private:
  // The two halves of an adder or a comparator are neighbours, so remembering the last pair of
  // operands is enough for them to share work.
  Value difference(Value a, Value b) {
    if (pair_ != std::array{a, b}) {
      pair_ = {a, b};
      difference_ = out_.xor_(a, b);
      exchange_ = zeros;
    }
    return difference_;
  }

  // a ^ b where a > b, else 0.
  Value exchange(Value a, Value b) {
    const Value differs = difference(a, b);
    if (exchange_ == zeros) exchange_ = out_.and_(differs, out_.greater(a, b));
    return exchange_;
  }

  Program& out_;
  std::array<Value, 2> pair_{zeros, zeros};
  Value difference_ = zeros;
  Value exchange_ = zeros;
};

}  // namespace

void split(Program& program) {
  Program out(program.inputs, program.lane);
  out.constants = program.constants;
  out.floats = program.floats;
  Splitter splitter(out);
  std::vector<Value> renamed(program.operations.size());
  for (Value value = 0; value < renamed.size(); ++value) {
    Operation operation = program.operations[value];
    for (Value& operand : operation.reads()) operand = renamed[operand];
    renamed[value] = value < Program::input(program.inputs) ? value : splitter.append(operation);
  }
  for (const Value output : program.outputs) out.outputs.push_back(renamed[output]);
  program = std::move(out);
  remove_dead(program);
}

}  // namespace weft::kernels
