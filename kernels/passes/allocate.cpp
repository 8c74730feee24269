#include "kernels/passes/allocate.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <utility>

#include "kernels/passes/passes.hpp"

namespace weft::kernels {
namespace {

constexpr Value never = std::numeric_limits<Value>::max();

class Allocator {
 public:
  Allocator(const Program& program, const Machine& machine)
      : program_(program),
        readers_(program),
        machine_(machine),
        values_(program.operations.size()),
        held_(machine.registers),
        needed_at_(machine.registers),
        free_(static_cast<std::uint32_t>((std::uint64_t{1} << machine.registers) - 1)) {
    for (Value value = 0; value < values_.size(); ++value) {
      const Operation& operation = program.operations[value];
      if (operation.op == Op::input) values_[value].home = {Place::input, operation.operands[0]};
      if (operation.op == Op::constant) {
        values_[value].home = {Place::constant, operation.operands[0]};
      }
    }
    result_.instructions.reserve(2 * values_.size());
  }

  Allocation run() && {
    // An output may overwrite an input, so none is stored while an input is still to be read.
    Value last_read = 0;
    for (std::size_t number = 0; number < program_.inputs; ++number) {
      const auto readers = readers_.of(Program::input(number));
      if (!readers.empty()) last_read = std::max(last_read, readers.back());
    }
    std::vector<std::pair<Value, std::uint32_t>> stores;
    for (std::uint32_t number = 0; number < program_.outputs.size(); ++number) {
      const Value value = program_.outputs[number];
      stores.emplace_back(std::max({value, last_read, Program::input(program_.inputs) - 1}),
                          number);
      ++values_[value].stores_left;
      if (values_[value].home.kind == Place::input) {
        load(value, 0);
        values_[value].home = {};
      }
    }
    std::ranges::sort(stores);

    auto store = stores.begin();
    for (Value value = 0; value < values_.size(); ++value) {
      if (operand_count(program_.operations[value].op) > 0) compute(value);
      for (; store != stores.end() && store->first == value; ++store) {
        const Value output = program_.outputs[store->second];
        emit_move({Place::output, store->second}, load(output, 0));
        --values_[output].stores_left;
        release_if_dead(output);
      }
    }
    return std::move(result_);
  }

 private:
  struct State {
    Place reg;
    Place home;  // a copy in memory
    std::uint32_t reads_done = 0;
    std::uint32_t stores_left = 0;
  };

  Value next_read(Value value, std::size_t skip = 0) const {
    const auto readers = readers_.of(value);
    const std::size_t at = values_[value].reads_done + skip;
    return at < readers.size() ? readers[at] : never;
  }
  bool is_dead(Value value) const {
    return next_read(value) == never && values_[value].stores_left == 0;
  }
  bool in_register(Value value) const { return values_[value].reg.kind == Place::reg; }
  std::uint32_t mask(Value value) const {
    return in_register(value) ? 1U << values_[value].reg.index : 0;
  }

  // Reading from memory twice (a comparator) is cheaper than a load and a register; more is not.
  bool should_fold(Value value, Value now) const {
    const Place home = values_[value].home;
    if (in_register(value) ||
        (home.kind == Place::input && home.index >= machine_.foldable_inputs)) {
      return false;
    }
    if (home.kind == Place::input && machine_.inputs_are_far)
      return next_read(value) - now > held_.size();
    return next_read(value, 1) - now > held_.size();
  }

  void emit_move(Place to, Place from) {
    result_.instructions.push_back({Instruction::move, 0, to, {from}});
  }

  void bind(Value value, Place reg) {
    values_[value].reg = reg;
    held_[reg.index] = value;
    needed_at_[reg.index] = next_read(value);
    free_ &= ~(1U << reg.index);
  }

  void unbind(Value value) {
    free_ |= mask(value);
    values_[value].reg = {};
  }

  void release_if_dead(Value value) {
    if (in_register(value)) needed_at_[values_[value].reg.index] = next_read(value);
    if (!is_dead(value)) return;
    unbind(value);
    Place& home = values_[value].home;
    if (home.kind == Place::spill) free_slots_.push_back(std::exchange(home, {}).index);
  }

  void evict(Value value) {
    State& state = values_[value];
    if (state.home.kind == Place::none) {
      if (free_slots_.empty())
        free_slots_.push_back(static_cast<std::uint32_t>(result_.spill_slots++));
      state.home = {Place::spill, free_slots_.back()};
      free_slots_.pop_back();
      emit_move(state.home, state.reg);
    }
    unbind(value);
  }

  Place take_register(std::uint32_t pinned) {
    if ((free_ & ~pinned) == 0) {
      std::size_t victim = 0;
      Value farthest = 0;
      for (std::size_t reg = 0; reg < held_.size(); ++reg) {
        if (((pinned >> reg) & 1) == 0 && needed_at_[reg] >= farthest) {
          farthest = needed_at_[reg];
          victim = reg;
        }
      }
      evict(held_[victim]);
    }
    return {Place::reg, static_cast<std::uint32_t>(std::countr_zero(free_ & ~pinned))};
  }

  Place load(Value value, std::uint32_t pinned) {
    if (!in_register(value)) {
      const Place reg = take_register(pinned);
      emit_move(reg, values_[value].home);
      bind(value, reg);
    }
    return values_[value].reg;
  }

  // Puts first the operand that `logic` can best afford to overwrite, and last one in memory.
  Operation arranged(Value now) const {
    Operation operation = program_.operations[now];
    if (operand_count(operation.op) == 2) {
      // x86 negates the first operand of and_not; the others commute, but for `greater`.
      if (operation.op == Op::and_not ||
          (operation.op != Op::greater && should_fold(operation.operands[0], now))) {
        std::swap(operation.operands[0], operation.operands[1]);
      }
      return operation;
    }
    const auto cost = [&](std::size_t i) {
      const Value value = operation.operands[i];
      return !in_register(value) ? 1 : is_dead(value) ? 0 : 2;
    };
    std::array<std::size_t, 3> order{0, 1, 2};
    std::swap(order[0], *std::ranges::min_element(order, {}, cost));
    if (should_fold(operation.operands[order[1]], now)) std::swap(order[1], order[2]);
    Operation result = operation;
    std::array<std::uint8_t, 3> columns{};
    for (std::size_t i = 0; i < 3; ++i) {
      result.operands[i] = operation.operands[order[i]];
      columns[order[i]] = truth_columns[i];
    }
    result.table = apply_bitwise(operation, columns);
    return result;
  }

  void compute(Value now) {
    std::uint32_t pinned = 0;
    for (const Value operand : program_.operations[now].reads()) {
      ++values_[operand].reads_done;
      pinned |= mask(operand);
    }
    const Operation operation = arranged(now);
    const auto operands = operation.reads();
    const bool overwrites = operation.op == Op::logic;
    Instruction instruction{operation.op, operation.table, {}, {}};
    for (std::size_t i = overwrites ? 1 : 0; i < operands.size(); ++i) {
      const bool folded = i + 1 == operands.size() && should_fold(operands[i], now);
      instruction.operands[i] = folded ? values_[operands[i]].home : load(operands[i], pinned);
      pinned |= mask(operands[i]);
    }
    if (overwrites) {
      const State& first = values_[operands[0]];
      if (in_register(operands[0]) && is_dead(operands[0])) {
        instruction.result = first.reg;
      } else {
        instruction.result = take_register(pinned);
        emit_move(instruction.result, in_register(operands[0]) ? first.reg : first.home);
      }
      instruction.operands[0] = instruction.result;
    } else {
      // A spill made here must not reuse the slot of an operand, so those are released after it.
      const auto dead =
          std::ranges::find_if(operands, [&](Value v) { return in_register(v) && is_dead(v); });
      instruction.result = dead != operands.end() ? values_[*dead].reg : take_register(pinned);
    }
    result_.instructions.push_back(instruction);
    for (const Value operand : operands) release_if_dead(operand);
    bind(now, instruction.result);
  }

  const Program& program_;
  const Readers readers_;
  const Machine machine_;
  std::vector<State> values_;
  std::vector<Value> held_;       // by register
  std::vector<Value> needed_at_;  // by register: the next reader of what it holds
  std::uint32_t free_;            // a bit for each register
  std::vector<std::uint32_t> free_slots_;
  Allocation result_;
};

}  // namespace

Allocation allocate(const Program& program, const Machine& machine) {
  return Allocator(program, machine).run();
}

}  // namespace weft::kernels
