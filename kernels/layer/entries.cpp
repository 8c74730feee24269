// An interpreter is limited by its stores, so entries hand values to each other in registers. After
// a comparator p, look for the comparator c that alone reads one of p's results. If c's other
// operand is there, c is the next entry. If it comes from a comparator q that is ready, q and c
// become one entry, and the walk goes on from q's other result. Adders whose sums feed each other
// form chains in the same way, and so do the steps of a check for order.
#include "kernels/layer/entries.hpp"

#include <algorithm>
#include <utility>

namespace weft::kernels {
namespace {

// Operations are sorted into layers within windows of this many. Whole layers of a large circuit
// would keep more values alive than the first-level cache holds.
constexpr std::uint32_t window = 4096;

// The operand of a commutative operation that is not `known`; no_value if it has another form.
Value other_operand(const Operation& operation, Op op, Value known) {
  if (operation.op != op) return no_value;
  const auto [a, b, unused] = operation.operands;
  return a == known ? b : b == known ? a : no_value;
}

}  // namespace

bool Grouper::is_lone_input(Value value) const {
  return value >= Program::input(0) && value < Program::input(varying_) && reads_[value] == 1;
}

Entry Grouper::take_operations() {
  const Value value = next_;
  const auto at = [&](Value offset) {
    return value + offset < program_.operations.size() ? program_.operations[value + offset]
                                                       : Operation{Op::constant};
  };
  const Operation first = at(0), second = at(1);
  const auto [a, b, c] = first.operands;
  if (is_comparator(first, second) && (first.op == Op::min) == (program_.lane != Lane::bit)) {
    next_ += 2;
    --reads_[a], --reads_[b];
    const bool loads = is_lone_input(a) && is_lone_input(b);
    return {.code = loads ? Code::load_pair : Code::compare,
            .operands = {a, b},
            .results = {value, value + 1}};
  }
  if (first.op == Op::parity && second.op == Op::carry &&
      second.operands == std::array{a, b, value}) {
    next_ += 2;
    --reads_[a], --reads_[b], --reads_[value];
    return {Code::full_adder, 0, 3, {a, b, c}, {value, value + 1}};
  }
  if (const Value rest = other_operand(second, Op::or_, value);
      first.op == Op::and_not && rest != no_value && reads_[value] == 1) {
    next_ += 2;
    return {Code::inversion, 0, 3, {a, b, rest}, {value + 1, no_value}};
  }
  if (const Value mask = other_operand(second, Op::and_, value);
      first.op == Op::greater && a == zeros && mask != no_value && reads_[value] == 1 &&
      other_operand(at(2), Op::xor_, value + 1) == b && reads_[value + 1] == 1) {
    next_ += 3;
    --reads_[b];
    return {.code = Code::fold, .operands = {b, mask}, .results = {value + 2, no_value}};
  }
  ++next_;
  return {static_cast<Code>(static_cast<int>(first.op) - static_cast<int>(Op::and_)),
          0,
          static_cast<std::uint8_t>(operand_count(first.op)),
          first.operands,
          {value, no_value}};
}

std::uint16_t Grouper::maker(Value value) const {
  return value < first_ ? nobody : values_[value - first_].maker;
}

bool Grouper::is_ready(std::span<const Value> operands) const {
  return std::ranges::all_of(operands, [&](Value operand) {
    return maker(operand) == nobody || units_[maker(operand)].is_emitted;
  });
}

Grouper::Unit* Grouper::only_reader(Value value, Code code) {
  const std::uint16_t reader = values_[value - first_].reader;
  return reads_[value] == 1 && reader != nobody && units_[reader].entry.code == code
             ? &units_[reader]
             : nullptr;
}

Grouper::Step Grouper::step_from(Value held) {
  Unit* const meeting = only_reader(held, Code::compare);
  if (meeting == nullptr) return {};
  const auto [a, b, unused] = meeting->entry.operands;
  const Value other = a == held ? b : a;
  if (is_ready({&other, 1})) return {1, meeting, other};
  const Entry& before = units_[maker(other)].entry;
  const bool can_run =
      before.code == Code::compare && reads_[other] == 1 && is_ready(before.reads());
  return can_run ? Step{2, meeting, other} : Step{};
}

Value Grouper::better_to_hold(const Unit& unit) {
  const auto [low, high] = unit.entry.results;
  return step_from(low).comparators > step_from(high).comparators ? low : high;
}

void Grouper::emit_path(Unit& start) {
  // The entry for `unit` alone, which holds one result and stores the other.
  const auto holding = [](const Unit& unit, Value held) {
    Entry entry = unit.entry;
    const bool low = held == entry.results[0];
    entry.link = low ? holds_low : 0;
    entry.results = {no_value, entry.results[low ? 1 : 0]};
    entry.held = held;
    return entry;
  };
  start.is_emitted = true;
  for (Entry entry = holding(start, better_to_hold(start));;) {
    entries_.push_back(entry);
    const auto [comparators, meeting, other] = step_from(entry.held);
    if (comparators == 0) return;
    meeting->is_emitted = true;
    if (comparators == 1) {
      entry = holding(*meeting, better_to_hold(*meeting));
      entry.link |= joined | single;
      entry.operand_count = 1;
      entry.operands = {other};
      entry.results = {entry.results[1], no_value};
    } else {
      Unit& before = units_[maker(other)];
      before.is_emitted = true;
      entry = holding(before, before.entry.results[other == before.entry.results[0] ? 1 : 0]);
      entry.link |= joined;
      entry.results = meeting->entry.results;
    }
  }
}

void Grouper::emit_chain(Unit& start) {
  for (Unit* unit = &start; unit != nullptr;) {
    unit->is_emitted = true;
    Entry& entry = entries_.emplace_back(unit->entry);
    entry.held = std::exchange(entry.results[0], no_value);
    if (unit != &start) {
      entry.link = joined;
      entry.operands[2] = zeros;
    }
    unit = only_reader(entry.held, entry.code);
    if (unit != nullptr &&
        (unit->entry.operands[2] != entry.held || !is_ready(unit->entry.reads())))
      return;
  }
}

std::span<const Entry> Grouper::next_window() {
  first_ = next_;
  units_.clear();
  values_.clear();
  order_.clear();
  while (!done() && next_ - first_ < window) {
    if (program_.operations[next_].op == Op::constant) {
      ++next_;
      values_.emplace_back();
      continue;
    }
    const auto index = static_cast<std::uint16_t>(units_.size());
    Unit& unit = units_.emplace_back(Unit{take_operations()});
    values_.resize(next_ - first_, {.maker = index});
    for (const Value operand : unit.entry.reads()) {
      if (maker(operand) == nobody) continue;
      unit.layer = std::max<std::uint16_t>(unit.layer, units_[maker(operand)].layer + 1);
      values_[operand - first_].reader = index;
    }
    order_.push_back((unit.layer * 32U + static_cast<std::uint32_t>(unit.entry.code)) * window +
                     index);
  }

  std::ranges::sort(order_);
  entries_.clear();
  for (const std::uint32_t key : order_) {
    Unit& unit = units_[key % window];
    if (unit.is_emitted) continue;
    if (unit.entry.code == Code::compare) {
      emit_path(unit);
    } else if (unit.entry.code == Code::full_adder || unit.entry.code == Code::inversion) {
      emit_chain(unit);
    } else {
      entries_.push_back(unit.entry);
      unit.is_emitted = true;
    }
  }
  return entries_;
}

}  // namespace weft::kernels
