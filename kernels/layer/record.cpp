#include "kernels/layer/record.hpp"

#include <algorithm>

namespace weft::kernels {
namespace {

// Operations are sorted into layers within windows of this many. A whole layer of a large network
// would sweep through more slots than the first-level cache holds.
constexpr Value window = 1024;

class Recorder {
 public:
  Recorder(const Program& program, const Layout& layout)
      : program_(program),
        varying_(program.inputs - layout.uniforms),
        fixed_slots_(program.constants.size() + layout.uniforms),
        slot_(program.operations.size()),
        reads_left_(program.operations.size()) {
    out_.slots = fixed_slots_;
    out_.words.reserve(3 * program.operations.size());
    for (const Operation& operation : program.operations) {
      for (const Value operand : operation.reads()) ++reads_left_[operand];
    }
    for (const Value output : program.outputs) ++reads_left_[output];
  }

  Recording run(const Poll& poll) && {
    place_leaves();
    const auto size = static_cast<Value>(program_.operations.size());
    for (Value first = Program::input(program_.inputs); first < size; first += window) {
      record_window(first, std::min(size, first + window));
      if (first / window % 64 == 63 && poll) poll();
    }
    for (std::uint32_t number = 0; number < program_.outputs.size(); ++number) {
      begin_entry(Code::store);
      out_.words.insert(out_.words.end(), {slot_[program_.outputs[number]], number});
    }
    begin_entry(Code::end);
    return std::move(out_);
  }

 private:
  void place_leaves() {
    for (Value value = 0; value < slot_.size(); ++value) {
      const Operation& operation = program_.operations[value];
      const std::uint32_t number = operation.operands[0];
      if (operation.op == Op::constant) slot_[value] = number;
      if (operation.op != Op::input) continue;
      if (number >= varying_) {
        slot_[value] = static_cast<std::uint32_t>(program_.constants.size() + number - varying_);
      } else if (reads_left_[value] > 0) {
        begin_entry(Code::load);
        out_.words.push_back(number);
        write(value);
      }
    }
  }

  Code code_at(Value value, Value end) const {
    const Operation& operation = program_.operations[value];
    if (value + 1 < end) {
      const Operation& next = program_.operations[value + 1];
      if (is_comparator(operation, next)) {
        return operation.op == Op::min ? Code::compare_keys : Code::compare_bits;
      }
      if (operation.op == Op::parity && next.op == Op::carry &&
          next.operands == std::array{operation.operands[0], operation.operands[1], value}) {
        return Code::full_adder;
      }
    }
    return static_cast<Code>(static_cast<int>(operation.op) - static_cast<int>(Op::and_));
  }

  void record_window(Value first, Value end) {
    std::array<std::uint16_t, window + 1> layer_of;
    entries_.clear();
    for (Value value = first; value < end; ++value) {
      std::uint16_t layer = 0;
      for (const Value operand : program_.operations[value].reads()) {
        if (operand >= first) layer = std::max(layer, layer_of[operand - first]);
      }
      layer_of[value - first] = layer_of[value - first + 1] = layer + 1;
      if (program_.operations[value].op == Op::constant) continue;
      const Code code = code_at(value, end);
      entries_.push_back((layer * 32 + static_cast<std::uint32_t>(code)) * window + value - first);
      if (code >= Code::compare_bits) ++value;
    }
    std::ranges::sort(entries_);
    for (const std::uint32_t entry : entries_) {
      record_entry(static_cast<Code>(entry / window % 32), first + entry % window);
    }
  }

  // The kernels read an entry's operands before they write, so a result may take an operand's slot.
  void record_entry(Code code, Value value) {
    begin_entry(code);
    const bool paired = code >= Code::compare_bits;
    for (const Value operand : program_.operations[value].reads()) {
      out_.words.push_back(slot_[operand]);
      release(operand);
    }
    if (paired) {
      for (const Value operand : program_.operations[value + 1].reads().first(2)) release(operand);
    }
    write(value);
    if (paired) write(value + 1);
    if (code == Code::full_adder) release(value);
  }

  void begin_entry(Code code) {
    if (out_.words.empty() || out_.words[run_] != static_cast<std::uint32_t>(code)) {
      run_ = out_.words.size();
      out_.words.insert(out_.words.end(), {static_cast<std::uint32_t>(code), 0});
    }
    ++out_.words[run_ + 1];
  }

  void release(Value value) {
    if (--reads_left_[value] == 0 && slot_[value] >= fixed_slots_) free_.push_back(slot_[value]);
  }

  void write(Value value) {
    if (free_.empty()) free_.push_back(static_cast<std::uint32_t>(out_.slots++));
    slot_[value] = free_.back();
    free_.pop_back();
    out_.words.push_back(slot_[value]);
  }

  const Program& program_;
  const std::size_t varying_;
  const std::size_t fixed_slots_;
  std::vector<std::uint32_t> slot_;
  std::vector<std::uint32_t> reads_left_;
  std::vector<std::uint32_t> free_;
  std::vector<std::uint32_t> entries_;  // layer, code and place in the window, as one sort key
  std::size_t run_ = 0;                 // where the current run's header is
  Recording out_;
};

}  // namespace

Recording record(const Program& program, const Layout& layout, const Poll& poll) {
  return Recorder(program, layout).run(poll);
}

}  // namespace weft::kernels
