// The instructions that are no jumps.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "engine/llvm/address.hpp"
#include "engine/llvm/machine.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/integers.hpp"
#include "engine/support/text.hpp"

namespace weft::llvm {

Lane Machine::binary(const Instruction& instruction, const Lane& a, const Lane& b) {
  words::Graph& graph = lanes.graph;
  const Op op = instruction.op;
  const unsigned width = a.width();
  if (op == Op::divide || op == Op::remainder) {
    const Word divisor = used(b, "a division");
    hazard(graph.apply(Op::equal, divisor, Word::of(0, width)), "it divides by zero");
  }
  const bool are_small = a.is_plain() && b.is_plain() && (a.word.bits | b.word.bits) >> 32 == 0;
  if (!are_small && !a.is_unset() && !b.is_unset()) note_addresses_in(op, a.word, b.word);
  if (instruction.opcode == Opcode::signed_division) {
    const Word is_least =
        graph.apply(Op::equal, lanes.word(a), Word::of(words::sign_bit(width), width));
    hazard(graph.and_(is_least, graph.apply(Op::equal, b.word, Word::of(~std::uint64_t{0}, width))),
           "a signed division overflows, which is undefined");
    return lanes.divide_signed(op, a, b);
  }
  Lane result = lanes.apply(op, a, b);
  const auto undefined_where = [&](const Word& condition, std::string_view what) {
    if (overflow_is_fault_) return hazard(condition, what);
    result = lanes.poisoned(result, condition);
  };
  if (op >= Op::shift_left && op <= Op::signed_shift_right)
    undefined_where(graph.apply(Op::less, Word::of(width - 1, width), lanes.word(b)),
                    "it shifts by the whole width or more, which is undefined");
  if (instruction.no_signed_wrap)
    undefined_where(lanes.overflows(op, true, lanes.word(a), lanes.word(b)),
                    "signed arithmetic overflows, which is undefined");
  if (instruction.no_unsigned_wrap)
    undefined_where(lanes.overflows(op, false, lanes.word(a), lanes.word(b)),
                    "arithmetic overflows, which is undefined");
  return result;
}

// A load or a store. A vector of bits is packed in memory.
void Machine::transfer(Frame& frame, const Instruction& instruction) {
  const bool loads = instruction.opcode == Opcode::load;
  const Lane address = frame[instruction.operands.back()][0];
  const Operand& value = loads ? instruction.result : instruction.operands[0];
  const std::span<Lane> loaded =
      loads ? frame.result(value, instruction.escapes) : std::span<Lane>();
  const auto alignment = static_cast<std::uint64_t>(instruction.numbers[0]);
  if (value.type->kind == Type::vector && value.type->scalar().width % 8 != 0) {
    const std::uint64_t width = std::uint64_t{value.count} * value.type->scalar().width;
    if (width > 64) throw Unsupported{"a vector of bits is too long"};
    Lane packed = loads ? load(address, static_cast<unsigned>(width))
                        : Lane::undefined(static_cast<unsigned>(width));
    if (loads) return lanes.regroup({&packed, 1}, loaded);
    lanes.regroup(frame[value], {&packed, 1});
    return store(address, packed);
  }
  if (value.count == 1 && value.type->width != 0) {
    if (loads) return void(loaded[0] = load(address, value.type->width, alignment));
    return store(address, frame[value][0], alignment);
  }
  const std::vector<Type::Field>& fields = value.type->fields();
  for (std::size_t i = 0; i < fields.size(); ++i) {
    const Lane own =
        i == 0 && fields[0].offset == 0 ? address : advanced(address, fields[i].offset);
    const std::uint64_t aligned = fields[i].offset == 0 ? alignment : 1;
    if (loads) {
      loaded[i] = load(own, fields[i].width, aligned);
    } else {
      store(own, frame[value][i], aligned);
    }
  }
}

void Machine::execute_call(Frame& frame, const Instruction& instruction) {
  const bool is_assembly = instruction.opcode == Opcode::assembly;
  const auto arguments = std::span(instruction.operands).first(instruction.copies.size());
  const std::span<Lane> result = frame.result(instruction.result, instruction.escapes);
  const std::uint64_t callee =
      is_assembly ? 0 : fixed(frame[instruction.operands.back()][0], "which function is called");
  const std::uint32_t number = object_at(callee);
  if (!is_assembly &&
      (number >= module_.size() || callee != address_of(number) || !module_[number].is_function))
    fault("it calls what is no function");
  const Symbol& symbol = module_[number];
  if (symbol.is_defined) {
    const Function& function = module_.function(number);
    const Convention &ours = instruction.convention, &theirs = function.convention;
    if (ours.arguments != theirs.arguments || (!result.empty() && ours.result != theirs.result) ||
        std::min(ours.widest_vector, frame.function.vector_bytes) !=
            std::min(ours.widest_vector, function.vector_bytes))
      throw Unsupported{"a call does not fit its function"};
    std::vector<Lane> passed;
    const std::size_t objects = frame.objects.size();
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      std::ranges::copy(frame[arguments[i]], std::back_inserter(passed));
      if (const auto [size, alignment] = instruction.copies[i]; size > 0) {
        const Lane own = Lane::of(frame.objects.emplace_back(allocate(size, alignment)), 64);
        copy(own, std::exchange(passed.back(), own), size);
      }
    }
    enter(number, passed, result);
    for (; frame.objects.size() > objects; frame.objects.pop_back())
      memory.release(frame.objects.back());
    return;
  }
  Call call{is_assembly ? instruction.text : symbol.name, {}, result};
  for (const Operand& argument : arguments) call.arguments.push_back(frame[argument]);
  if (std::ranges::any_of(arguments, [](const Operand& own) { return own.type->width > 64; }) &&
      (is_assembly || call.name.starts_with("llvm.")))
    throw Unsupported{"Weft does no arithmetic on more than 64 bits"};
  for (const Operand& argument : arguments) {
    if (is_assembly ? !trim(call.name).empty() : argument.type->scalar().kind != Type::pointer) {
      for (const Lane& lane : frame[argument]) note_bits_of(lane);
    }
  }
  if (instruction.convention.widest_vector > 0 && frame.function.vector_bytes == 0)
    throw Unsupported{"floats go to a library, but the target has no registers for them"};
  if (is_assembly) return run_assembly(*this, call, instruction.constraints, module_.is_x86);
  if (call.name.starts_with("llvm.stacksave") && fits(call, {}, 64))
    return void(std::ranges::fill(result, Lane::of(frame.objects.size(), 64)));
  if (call.name.starts_with("llvm.stackrestore") && fits(call, {64}, 0)) {
    for (std::size_t i = fixed(call.arguments[0][0], "the top of the stack");
         i < frame.objects.size(); ++i)
      memory.set_scope(frame.objects[i], false);
    return;
  }
  if (call.name.starts_with("llvm.")) {
    if (call_generic_intrinsic(*this, call) || call_vector_intrinsic(*this, call)) return;
    throw Unsupported{"Weft does not know the intrinsic " + quote(call.name)};
  }
  if (on_call && on_call(call)) return;
  if (call_library(*this, call, instruction.convention)) return;
  if (is_starting_up_ &&
      is_among(call.name, "__cxa_atexit _ZNSt8ios_base4InitC1Ev _ZNSt3__18ios_base4InitC1Ev"))
    return;
  if (symbol.never_returns)
    fault(symbol.name.find("panic") != npos
              ? "it panics"
              : fmt::format("it calls {}, which does not return", quote(demangled(symbol.name))));
  fail("{}{}the function {} is not defined: add the file that has it with --cflags='-include FILE'",
       place(), place().empty() ? "" : ": ", quote(demangled(symbol.name)));
}

void Machine::execute(Frame& frame, const Instruction& instruction) {
  if (instruction.opcode == Opcode::load || instruction.opcode == Opcode::store)
    return transfer(frame, instruction);
  const std::vector<Operand>& operands = instruction.operands;
  const auto lane = [&](std::size_t operand, std::size_t i = 0) -> const Lane& {
    return frame[operands[operand]][i];
  };
  const auto each = [&](auto make) {
    const std::span<Lane> result = frame.result(instruction.result, instruction.escapes);
    for (std::size_t i = 0; i < result.size(); ++i) result[i] = make(i, result[i].width());
  };
  const auto is_outside = [&](const Lane& index, std::size_t count) {
    return lanes.graph.apply(Op::less, Word::of(count - 1, 64),
                             lanes.word(lanes.extend(index, 64, false)));
  };
  // A bit field is set by masking what was there, and a vector may have lanes to spare.
  const bool needs_values = instruction.opcode == Opcode::compare ||
                            instruction.opcode == Opcode::compare_floats ||
                            (instruction.opcode == Opcode::extend &&
                             instruction.result.type->width > operands[0].type->width);
  for (std::size_t i = 0; overflow_is_fault_ && needs_values && i < operands.size(); ++i) {
    if (operands[i].count == 1 && lane(i).is_unset()) fault("it uses a value that was never set");
  }
  switch (instruction.opcode) {
    case Opcode::binary:
    case Opcode::signed_division:
      return each(
          [&](std::size_t i, unsigned) { return binary(instruction, lane(0, i), lane(1, i)); });
    case Opcode::compare:
      return each([&](std::size_t i, unsigned) {
        if (!lane(0, i).is_unset() && !lane(1, i).is_unset())
          note_comparison(instruction.op, lane(0, i).word, lane(1, i).word);
        const Lane holds = lanes.apply(instruction.op, lane(instruction.swaps ? 1 : 0, i),
                                       lane(instruction.swaps ? 0 : 1, i));
        return instruction.inverts ? lanes.not_(holds) : holds;
      });
    case Opcode::compare_floats:
      return each([&](std::size_t i, unsigned) {
        note_bits_of(lane(0, i));
        note_bits_of(lane(1, i));
        return compare_floats(lanes, instruction.text, lane(0, i), lane(1, i));
      });
    case Opcode::float_arithmetic:
    case Opcode::convert:
      return each([&](std::size_t i, unsigned width) {
        note_bits_of(lane(0, i));
        // Widening makes it quiet.
        if (instruction.text == "fpext" && !lane(0, i).word.is_constant() &&
            (design_.payload_type || design_.type.name() != "float32"))
          assume("no float that is widened is a signalling NaN");
        return compute_float(lanes, instruction.text,
                             std::array{lane(0, i), lane(operands.size() - 1, i)}, width);
      });
    case Opcode::select:
      return each([&](std::size_t i, unsigned) {
        return lanes.select(lane(0, operands[0].count == 1 ? 0 : i), lane(1, i), lane(2, i));
      });
    case Opcode::freeze:
      return each([&](std::size_t i, unsigned width) {
        return Lane{lanes.word(
            lanes.select({lanes.poison(lane(0, i))}, Lane::undefined(width), {lane(0, i).word}))};
      });
    case Opcode::extend:
      return each([&](std::size_t i, unsigned width) {
        if (instruction.text == "ptrtoint") note_exposure(lane(0, i));
        if (width < 64) note_bits_of(lane(0, i), words::ones(width));
        return lanes.extend(lane(0, i), width, instruction.is_signed);
      });
    case Opcode::cast_bits:
      if (instruction.result.type->scalar().width < 64) {
        for (const Lane& own : frame[operands[0]]) note_bits_of(own);
      }
      return lanes.regroup(frame[operands[0]],
                           frame.result(instruction.result, instruction.escapes));
    case Opcode::gather:
      return each([&](std::size_t i, unsigned width) {
        const auto from = static_cast<std::size_t>(instruction.numbers[i]);
        return instruction.numbers[i] < 0 ? Lane::undefined(width)
               : from < operands[0].count ? lane(0, from)
                                          : lane(1, from - operands[0].count);
      });
    case Opcode::extract:
      return each([&](std::size_t, unsigned) {
        return lanes.poisoned(lanes.pick(frame[operands[0]], lanes.extend(lane(1), 64, false)),
                              is_outside(lane(1), operands[0].count));
      });
    case Opcode::insert:
      return each([&](std::size_t i, unsigned) {
        const Lane is_here =
            lanes.apply(Op::equal, lanes.extend(lane(2), 64, false), Lane::of(i, 64));
        return lanes.poisoned(lanes.select(is_here, lane(1), lane(0, i)),
                              is_outside(lane(2), operands[0].count));
      });
    case Opcode::allocate:
      return each([&](std::size_t, unsigned) {
        const std::uint64_t count = operands.empty() ? 1 : fixed(lane(0), "the size of an array");
        return Lane::of(
            frame.objects.emplace_back(allocate(
                saturating_multiply(count, static_cast<std::uint64_t>(instruction.numbers[0])),
                static_cast<std::uint64_t>(instruction.numbers[1]))),
            64);
      });
    case Opcode::offset:
      return each([&](std::size_t, unsigned) {
        Lane address = advanced(lane(0), static_cast<std::uint64_t>(instruction.numbers.back()));
        for (std::size_t i = 1; i < operands.size(); ++i) {
          const Lane scale = Lane::of(static_cast<std::uint64_t>(instruction.numbers[i - 1]), 64);
          address = lanes.apply(Op::add, address,
                                lanes.apply(Op::multiply, lanes.extend(lane(i), 64, true), scale));
        }
        if (lane(0).is_plain() && is_address(lane(0).word.bits)) note_exposure(address);
        return address;
      });
    case Opcode::call:
    case Opcode::assembly:
      return execute_call(frame, instruction);
    default:
      throw Unsupported{instruction.text};
  }
}

}  // namespace weft::llvm
