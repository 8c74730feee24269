// The layer kernels: they run a Tape on slots in memory.
#pragma once

#include "kernels/isa/simd.hpp"
#include "kernels/layer/tape.hpp"

namespace weft::kernels::WEFT_ISA {

template <class T>
class Interpreter {
 public:
  Interpreter(const Tape& tape, const Frame& frame, Block* slots)
      : tape_(tape), frame_(frame), slots_(slots) {}

  std::size_t run() {
    Block* slot = slots_;
    for (std::size_t i = 0; i < tape_.constant_count; ++i) fill(*slot++, tape_.constants[i]);
    for (std::size_t i = 0; i < tape_.layout.uniforms; ++i) {
      fill(*slot++, static_cast<std::uint64_t>(std::int64_t{frame_.uniforms[i]}));
    }
    for (std::size_t step = 0; step < frame_.steps; ++step) {
      run_step(step);
      if (tape_.layout.alarm && any_bit(*static_cast<const Block*>(frame_.outputs))) return step;
    }
    return frame_.steps;
  }

 private:
  using V = Vector<T>;
  using Cursor = const std::uint32_t*;
  struct Two {
    V first, second;
  };

  static void fill(Block& block, std::uint64_t word) {
    for (std::uint64_t& each : block.words) each = word;
  }

  static bool any_bit(const Block& block) {
    std::uint64_t all = 0;
    for (const std::uint64_t word : block.words) all |= word;
    return all != 0;
  }

  static void copy(void* to, const void* from) {
    for (std::size_t at = 0; at < block_bytes; at += vector_bytes) {
      store(static_cast<char*>(to) + at, load<T>(static_cast<const char*>(from) + at));
    }
  }

  template <std::size_t Operands, std::size_t Results, class Function>
  Cursor each(Cursor at, std::size_t count, Function function) const {
    Block* const slots = slots_;
    for (; count > 0; --count, at += Operands + Results) {
      const auto slot = [&](std::size_t i) { return reinterpret_cast<char*>(slots + at[i]); };
      const char* a = slot(0);
      const char* b = slot(1);
      const char* c = slot(Operands - 1);
      char* first = slot(Operands);
      char* second = slot(Operands + Results - 1);
#pragma GCC unroll 4
      for (std::size_t part = 0; part < block_bytes; part += vector_bytes) {
        const auto result = function(load<T>(a + part), load<T>(b + part), load<T>(c + part));
        if constexpr (Results == 1) {
          store(first + part, result);
        } else {
          store(first + part, result.first);
          store(second + part, result.second);
        }
      }
    }
    return at;
  }

  Cursor load_inputs(Cursor at, std::size_t count, std::size_t step) const {
    const auto* packed = static_cast<const char*>(frame_.inputs);
    const auto* rows = static_cast<const char* const*>(frame_.inputs);
    for (; count > 0; --count, at += 2) {
      const char* from = tape_.layout.rows
                             ? rows[at[0]] + step * block_bytes
                             : packed + (step * tape_.varying_inputs + at[0]) * block_bytes;
      copy(slots_ + at[1], from);
    }
    return at;
  }

  Cursor store_outputs(Cursor at, std::size_t count, std::size_t step) const {
    auto* packed = static_cast<char*>(frame_.outputs);
    const auto* rows = static_cast<char* const*>(frame_.outputs);
    if (tape_.layout.alarm) step = 0;
    for (; count > 0; --count, at += 2) {
      copy(tape_.layout.rows ? rows[at[1]] + step * block_bytes
                             : packed + (step * tape_.outputs + at[1]) * block_bytes,
           slots_ + at[0]);
    }
    return at;
  }

  Cursor run_entries(Code code, Cursor at, std::size_t count, std::size_t step) const {
    switch (code) {
      case Code::and_:
        return each<2, 1>(at, count, [](V a, V b, V) { return a & b; });
      case Code::or_:
        return each<2, 1>(at, count, [](V a, V b, V) { return a | b; });
      case Code::xor_:
        return each<2, 1>(at, count, [](V a, V b, V) { return a ^ b; });
      case Code::and_not:
        return each<2, 1>(at, count, [](V a, V b, V) { return and_not(a, b); });
      case Code::min:
        return each<2, 1>(at, count, [](V a, V b, V) { return xsimd::min(a, b); });
      case Code::max:
        return each<2, 1>(at, count, [](V a, V b, V) { return xsimd::max(a, b); });
      case Code::greater:
        return each<2, 1>(at, count, [](V a, V b, V) { return greater(a, b); });
      case Code::add:
        return each<2, 1>(at, count, [](V a, V b, V) { return a + b; });
      case Code::swap_bytes:
        return each<2, 1>(at, count, [](V a, V, V) { return swap_bytes(a); });
      case Code::majority:
        return each<3, 1>(at, count, [](V a, V b, V c) { return (a & b) | (c & (a | b)); });
      case Code::parity:
        return each<3, 1>(at, count, [](V a, V b, V c) { return a ^ b ^ c; });
      case Code::carry:
        return each<3, 1>(at, count, [](V a, V b, V sum) { return (a & b) | and_not(a ^ b, sum); });
      case Code::compare_bits:
        return each<2, 2>(at, count, [](V a, V b, V) { return Two{a & b, a | b}; });
      case Code::compare_keys:
        return each<2, 2>(at, count, [](V a, V b, V) {
          const V low = xsimd::min(a, b);
          return Two{low, a ^ b ^ low};
        });
      case Code::full_adder:
        return each<3, 2>(at, count, [](V a, V b, V c) {
          return Two{a ^ b ^ c, (a & b) | ((a ^ b) & c)};
        });
      case Code::load:
        return load_inputs(at, count, step);
      case Code::store:
        return store_outputs(at, count, step);
      case Code::end:
        break;
    }
    return nullptr;
  }

  void run_step(std::size_t step) const {
    for (Cursor at = tape_.words; at != nullptr;) {
      at = run_entries(static_cast<Code>(at[0]), at + 2, at[1], step);
    }
  }

  const Tape tape_;
  const Frame frame_;
  Block* const slots_;
};

[[gnu::flatten]] inline std::size_t interpret(const Tape& tape, const Frame& frame, Block* slots) {
  switch (tape.lane) {
    case Lane::i8:
      return Interpreter<std::int8_t>(tape, frame, slots).run();
    case Lane::i16:
      return Interpreter<std::int16_t>(tape, frame, slots).run();
    case Lane::i64:
      return Interpreter<std::int64_t>(tape, frame, slots).run();
    default:
      return Interpreter<std::int32_t>(tape, frame, slots).run();
  }
}

}  // namespace weft::kernels::WEFT_ISA
