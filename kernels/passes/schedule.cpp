// A depth-first walk from the outputs picks the next operation, which keeps sub-networks together.
// Alone it would leave the other half of each comparator for much later. So after each step, all
// operations run that need no input which is still unread, the most recently enabled first.
#include <algorithm>

#include "kernels/passes/passes.hpp"

namespace weft::kernels {
namespace {

class Scheduler {
 public:
  explicit Scheduler(const Program& program)
      : program_(program),
        readers_(program),
        done_(program.operations.size()),
        touched_(program.operations.size()) {
    std::fill_n(done_.begin(), Program::input(program.inputs), 1);
  }

  std::vector<Value> order() && {
    std::vector<Value> path(program_.outputs.rbegin(), program_.outputs.rend());
    while (!path.empty()) {
      const Value value = path.back();
      const auto operands = program_.operations[value].reads();
      const auto missing = std::ranges::find(operands, 0, [&](Value v) { return done_[v]; });
      if (missing != operands.end()) {
        path.push_back(*missing);
        continue;
      }
      path.pop_back();
      if (done_[value] == 0) run_with_followers(value);
    }
    return std::move(order_);
  }

 private:
  // A value with many readers (a constant, a shared mask) says nothing about locality.
  static constexpr std::size_t most_readers = 8;

  bool is_cheap_now(Value value) const {
    const auto operands = program_.operations[value].reads();
    return done_[value] == 0 && !operands.empty() && std::ranges::all_of(operands, [&](Value v) {
             return touched_[v] != 0 ||
                    (done_[v] != 0 && program_.operations[v].op == Op::constant);
           });
  }

  void consider_readers(Value value) {
    const auto readers = readers_.of(value);
    if (readers.size() > most_readers) return;
    candidates_.insert(candidates_.end(), readers.rbegin(), readers.rend());
  }

  void run(Value value) {
    order_.push_back(value);
    done_[value] = 1;
    touched_[value] = 1;
    consider_readers(value);
    // These come off the stack first: finishing with an operand frees its register.
    for (const Value operand : program_.operations[value].reads()) {
      touched_[operand] = 1;
      consider_readers(operand);
    }
  }

  void run_with_followers(Value value) {
    run(value);
    while (!candidates_.empty()) {
      const Value next = candidates_.back();
      candidates_.pop_back();
      if (is_cheap_now(next)) run(next);
    }
  }

  const Program& program_;
  const Readers readers_;
  std::vector<std::uint8_t> done_;
  std::vector<std::uint8_t> touched_;  // made, or read at least once
  std::vector<Value> candidates_;
  std::vector<Value> order_;
};

}  // namespace

void schedule(Program& program) { reorder(program, Scheduler(program).order()); }

}  // namespace weft::kernels
