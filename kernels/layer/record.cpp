#include "kernels/layer/record.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "kernels/layer/entries.hpp"

namespace weft::kernels {
namespace {

constexpr std::uint32_t not_loaded = 0xFFFFFFFF;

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
    Grouper grouper(program_, varying_, reads_left_);
    for (std::size_t windows = 1; !grouper.done(); ++windows) {
      const std::span<const Entry> entries = grouper.next_window();
      for (const Entry& entry : entries) {
        if (entry.code != Code::load_pair) load(entry.reads());
      }
      for (const Entry& entry : entries) record_entry(entry);
      if (windows % 64 == 0 && poll) poll();
    }
    load(program_.outputs);
    for (std::uint32_t number = 0; number < program_.outputs.size(); ++number) {
      begin_entry(Code::store);
      put_slot(slot_[program_.outputs[number]]);
      out_.words.push_back(number);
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
      slot_[value] =
          number < varying_
              ? not_loaded
              : static_cast<std::uint32_t>(program_.constants.size() + number - varying_);
    }
  }

  // An input takes a slot only when it is needed. All are read before any output is stored.
  void load(std::span<const Value> values) {
    for (const Value value : values) {
      if (slot_[value] != not_loaded) continue;
      begin_entry(Code::load);
      out_.words.push_back(value - Program::input(0));
      write(value);
    }
  }

  // The kernels read an entry's operands before they write, so a result may take an operand's slot.
  void record_entry(const Entry& entry) {
    const bool linked = entry.held != no_value;
    if (held_ != no_value && std::ranges::count(entry.operands, held_) != 0) end_run();
    begin_entry(entry.code);
    if (linked) out_.words.push_back(entry.link);
    for (const Value operand : entry.reads()) {
      if (entry.code == Code::load_pair) {
        out_.words.push_back(operand - Program::input(0));
        continue;
      }
      put_slot(slot_[operand]);
      if (--reads_left_[operand] == 0 && slot_[operand] >= fixed_slots_)
        free_.push_back(slot_[operand]);
    }
    write(linked && (entry.link & joined) == 0 ? held_ : entry.results[0]);
    if (entry.results[1] != no_value) write(entry.results[1]);
    held_ = entry.held;
  }

  void end_run() {
    if (held_ != no_value) write(std::exchange(held_, no_value));
    code_.reset();
  }

  void begin_entry(Code code) {
    if (code_ != code) {
      end_run();
      code_ = code;
      out_.words.insert(out_.words.end(), {static_cast<std::uint32_t>(code), 0});
      count_at_ = out_.words.size() - 1;
    }
    ++out_.words[count_at_];
  }

  void put_slot(std::uint32_t slot) { out_.words.push_back(slot * slot_scale); }

  // What nobody reads goes to a slot that stays free.
  void write(Value value) {
    if (free_.empty()) free_.push_back(static_cast<std::uint32_t>(out_.slots++));
    put_slot(free_.back());
    if (value == no_value || reads_left_[value] == 0) return;
    slot_[value] = free_.back();
    free_.pop_back();
  }

  const Program& program_;
  const std::size_t varying_;
  const std::size_t fixed_slots_;
  std::vector<std::uint32_t> slot_;
  std::vector<std::uint32_t> reads_left_;
  std::vector<std::uint32_t> free_;
  std::optional<Code> code_;  // of the current run
  std::size_t count_at_ = 0;
  Value held_ = no_value;
  Recording out_;
};

}  // namespace

Recording record(const Program& program, const Layout& layout, const Poll& poll) {
  return Recorder(program, layout).run(poll);
}

}  // namespace weft::kernels
