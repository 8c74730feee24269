// Groups a program's operations into the entries of a tape, and orders those into layers.
#pragma once

#include <vector>

#include "kernels/layer/tape.hpp"
#include "kernels/program.hpp"

namespace weft::kernels {

inline constexpr Value no_value = 0xFFFFFFFF;

/// An entry as Code describes it, with values in place of slots.
struct Entry {
  Code code;
  std::uint8_t link = 0;
  std::uint8_t operand_count = 2;
  std::array<Value, 3> operands{};
  std::array<Value, 2> results{no_value, no_value};
  Value held = no_value;

  std::span<const Value> reads() const { return {operands.data(), operand_count}; }
};

class Grouper {
 public:
  /// `reads` counts each value's readers. Operations that become one entry are made to count once.
  /// The first `varying` inputs are read from the frame.
  Grouper(const Program& program, std::size_t varying, std::vector<std::uint32_t>& reads)
      : program_(program),
        varying_(varying),
        reads_(reads),
        next_(Program::input(program.inputs)) {}

  bool done() const { return next_ == program_.operations.size(); }
  std::span<const Entry> next_window();

 private:
  static constexpr std::uint16_t nobody = 0xFFFF;

  /// An entry before it is linked, with all its results.
  struct Unit {
    Entry entry;
    std::uint16_t layer = 0;
    bool is_emitted = false;
  };
  /// The units of this window that make a value, and that read it last.
  struct Ends {
    std::uint16_t maker = nobody, reader = nobody;
  };

  /// How a path can go on from a held value: through `meeting`, with `other` as its second operand.
  struct Step {
    int comparators = 0;  // two if the one that makes `other` is run on the way
    Unit* meeting = nullptr;
    Value other = no_value;
  };

  bool is_lone_input(Value value) const;
  Entry take_operations();
  std::uint16_t maker(Value value) const;
  bool is_ready(std::span<const Value> operands) const;
  Unit* only_reader(Value value, Code code);
  Step step_from(Value held);
  Value better_to_hold(const Unit& unit);
  void emit_path(Unit& start);
  void emit_chain(Unit& start);

  const Program& program_;
  const std::size_t varying_;
  std::vector<std::uint32_t>& reads_;
  Value first_ = 0, next_;
  std::vector<Unit> units_;
  std::vector<Ends> values_;          // from first_ on
  std::vector<std::uint32_t> order_;  // layer, code and unit, as one sort key
  std::vector<Entry> entries_;
};

}  // namespace weft::kernels
