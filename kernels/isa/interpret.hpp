// The layer kernels: they run a Tape on slots in memory. Where a call has steps enough, several go
// through the tape together, so that each entry is decoded once for all of them.
#pragma once

#include "kernels/isa/runs.hpp"

namespace weft::kernels::WEFT_ISA {

/// What an entry holds must leave half of the 16 registers free.
inline constexpr std::size_t steps_at_once = vector_bytes == 16 ? 2 : 4;

template <std::size_t Steps>
class Interpreter {
 public:
  Interpreter(const Tape& tape, const Frame& frame, Block* slots)
      : tape_(tape), frame_(frame), slots_{slots} {}

  /// The steps from `step` to `end`. Returns the one that raised the alarm, or `end`.
  std::size_t run(std::size_t step, std::size_t end) const {
    if (step == end) return end;
    Block* slot = slots_.first;
    for (std::size_t i = 0; i < tape_.constant_count; ++i) fill(slot, tape_.constants[i]);
    for (std::size_t i = 0; i < tape_.layout.uniforms; ++i)
      fill(slot, static_cast<std::uint64_t>(std::int64_t{frame_.uniforms[i]}));
    for (; step < end; step += Steps) {
      for (Cursor at = tape_.words; static_cast<Code>(at[0]) != Code::end;) {
        if (static_cast<Code>(at[0]) == Code::store && tape_.layout.alarm) {
          if (const std::size_t raised = first_alarm(slots_[at[2]]); raised < Steps)
            return step + raised;
          break;
        }
        at = run_entries(static_cast<Code>(at[0]), at + 2, at[1], step);
      }
    }
    return end;
  }

 private:
  static void fill(Block*& slot, std::uint64_t word) {
    Slots<Steps>::each_vector([&](std::size_t, std::size_t part) {
      store(reinterpret_cast<char*>(slot) + part, Vector<BitWord>(word));
    });
    slot += Steps;
  }

  static void copy_steps(char* to, std::size_t to_stride, const char* from,
                         std::size_t from_stride) {
    Slots<Steps>::each_vector([&](std::size_t, std::size_t part) {
      const std::size_t step = part / block_bytes, at = part % block_bytes;
      store(to + step * to_stride + at, load<BitWord>(from + step * from_stride + at));
    });
  }

  std::size_t first_alarm(const char* slot) const {
    const auto* blocks = reinterpret_cast<const Block*>(slot);
    for (std::size_t step = 0; step < Steps; ++step) {
      std::uint64_t any = 0;
#pragma GCC unroll 8
      for (const std::uint64_t word : blocks[step].words) any |= word;
      if (any == 0) continue;
      *static_cast<Block*>(frame_.outputs) = blocks[step];
      return step;
    }
    return Steps;
  }

  // The inputs or the outputs, from one step on.
  struct Outside {
    char* operator[](std::size_t number) const {
      return offset + (rows ? static_cast<char* const*>(data)[number]
                            : static_cast<char*>(data) + number * block_bytes);
    }
    void* data;
    bool rows;
    std::size_t stride, offset;
  };

  Outside outside(const void* data, std::size_t values, std::size_t step) const {
    const std::size_t stride = block_bytes * (tape_.layout.rows ? 1 : values);
    return {const_cast<void*>(data), tape_.layout.rows, stride, step * stride};
  }

  Cursor load_inputs(Cursor at, std::size_t count, std::size_t step) const {
    const Outside inputs = outside(frame_.inputs, tape_.varying_inputs, step);
    for (const Slots<Steps> slots = slots_; count > 0; --count, at += 2)
      copy_steps(slots[at[1]], block_bytes, inputs[at[0]], inputs.stride);
    return at;
  }

  Cursor store_outputs(Cursor at, std::size_t count, std::size_t step) const {
    const Outside outputs = outside(frame_.outputs, tape_.outputs, step);
    for (const Slots<Steps> slots = slots_; count > 0; --count, at += 2)
      copy_steps(outputs[at[1]], outputs.stride, slots[at[0]], block_bytes);
    return at;
  }

  template <class T>
  Cursor load_pairs(Cursor at, std::size_t count, std::size_t step) const {
    const Outside inputs = outside(frame_.inputs, tape_.varying_inputs, step);
    for (const Slots<Steps> slots = slots_; count > 0; --count, at += 4) {
      const char *a = inputs[at[0]], *b = inputs[at[1]];
      char *low = slots[at[2]], *high = slots[at[3]];
      slots.each_vector([&](std::size_t, std::size_t part) {
        const std::size_t from = part / block_bytes * inputs.stride + part % block_bytes;
        const Vector<T> x = in_register(load<T>(a + from)), y = in_register(load<T>(b + from));
        const Vector<T> smaller = extreme<T, false>(x, y);
        store(low + part, smaller);
        store(high + part, extreme<T, true>(x, y, smaller));
      });
    }
    return at;
  }

  template <class T>
  Cursor run_on_keys(Code code, Cursor at, std::size_t count, std::size_t step) const {
    switch (code) {
      case Code::min:
        return run_plain<T, Code::min>(at, count, slots_);
      case Code::max:
        return run_plain<T, Code::max>(at, count, slots_);
      case Code::greater:
        return run_plain<T, Code::greater>(at, count, slots_);
      case Code::add:
        return run_plain<T, Code::add>(at, count, slots_);
      case Code::swap_bytes:
        return run_plain<T, Code::swap_bytes>(at, count, slots_);
      case Code::fold:
        return run_plain<T, Code::fold>(at, count, slots_);
      case Code::load_pair:
        return load_pairs<T>(at, count, step);
      default:
        return run_comparators<T>(at, count, slots_);
    }
  }

  Cursor run_entries(Code code, Cursor at, std::size_t count, std::size_t step) const {
    switch (code) {
      case Code::and_:
        return run_plain<BitWord, Code::and_>(at, count, slots_);
      case Code::or_:
        return run_plain<BitWord, Code::or_>(at, count, slots_);
      case Code::xor_:
        return run_plain<BitWord, Code::xor_>(at, count, slots_);
      case Code::and_not:
        return run_plain<BitWord, Code::and_not>(at, count, slots_);
      case Code::majority:
        return run_plain<BitWord, Code::majority>(at, count, slots_);
      case Code::parity:
        return run_plain<BitWord, Code::parity>(at, count, slots_);
      case Code::carry:
        return run_plain<BitWord, Code::carry>(at, count, slots_);
      case Code::full_adder:
        return run_chains<Code::full_adder>(at, count, slots_);
      case Code::inversion:
        return run_chains<Code::inversion>(at, count, slots_);
      case Code::load:
        return load_inputs(at, count, step);
      case Code::store:
        return store_outputs(at, count, step);
      default:
        break;
    }
    if (tape_.lane == Lane::bit && code == Code::compare)
      return run_comparators<BitWord>(at, count, slots_);
    if (tape_.lane == Lane::bit && code == Code::load_pair)
      return load_pairs<BitWord>(at, count, step);
    switch (tape_.lane) {
      case Lane::i8:
        return run_on_keys<std::int8_t>(code, at, count, step);
      case Lane::i16:
        return run_on_keys<std::int16_t>(code, at, count, step);
      case Lane::i32:
        return run_on_keys<std::int32_t>(code, at, count, step);
      default:
        return run_on_keys<std::int64_t>(code, at, count, step);
    }
  }

  const Tape tape_;
  const Frame frame_;
  const Slots<Steps> slots_;
};

[[gnu::flatten]] inline std::size_t interpret(const Tape& tape, const Frame& frame, Block* slots) {
  const std::size_t together = tape.wide ? frame.steps - frame.steps % steps_at_once : 0;
  const std::size_t reached = Interpreter<steps_at_once>(tape, frame, slots).run(0, together);
  return reached < together ? reached
                            : Interpreter<1>(tape, frame, slots).run(together, frame.steps);
}

}  // namespace weft::kernels::WEFT_ISA
