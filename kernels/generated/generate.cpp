// Turns an allocated Program into one loop over the steps. AVX2 passes twice over each block.
#include "kernels/generated/generate.hpp"

#include <xbyak/xbyak.h>

#include <algorithm>
#include <cstddef>

#include "kernels/passes/allocate.hpp"
#include "kernels/passes/passes.hpp"

namespace weft::kernels {
namespace {

using Xbyak::Address;
using Xbyak::Operand;
using Xbyak::Xmm;

struct Listing {
  std::vector<Instruction> before_loop, loop;
  std::size_t spill_slots = 0;
};

Listing list_for_avx512(Program program, const Layout& layout) {
  fuse(program);
  schedule(program);
  Allocation loop = allocate(program, {32, program.inputs, layout.rows});
  return {{}, std::move(loop.instructions), loop.spill_slots};
}

// AVX2 cannot broadcast an operand from memory. So the uniform inputs, and all that follows from
// them alone, are put in spill slots before the loop.
Listing list_for_avx2(Program program, const Layout& layout) {
  const auto varying = static_cast<std::uint32_t>(program.inputs - layout.uniforms);
  split(program);
  Program once = layout.uniforms == 0 ? Program(0) : hoist(program, layout.uniforms);
  schedule(once);
  schedule(program);
  Allocation before = allocate(once, {16, varying, false});
  Allocation loop = allocate(program, {16, program.inputs, layout.rows});

  const auto first = static_cast<std::uint32_t>(std::max(before.spill_slots, loop.spill_slots));
  for (Instruction& instruction : before.instructions) {
    Place& place = instruction.result;
    if (place.kind == Place::output) place = {Place::spill, first + place.index};
  }
  for (Instruction& instruction : loop.instructions) {
    for (Place& place : instruction.operands) {
      if (place.kind == Place::input && place.index >= varying)
        place = {Place::spill, first + place.index - varying};
    }
  }
  return {std::move(before.instructions), std::move(loop.instructions),
          first + once.outputs.size()};
}

class Emitter : public Xbyak::CodeGenerator {
 public:
  Emitter(std::vector<std::uint8_t>& buffer, const Program& program, const Layout& layout,
          bool wide)
      : CodeGenerator(buffer.size(), buffer.data()),
        program_(program),
        layout_(layout),
        wide_(wide),
        vector_bytes_(wide ? 64 : 32),
        varying_(program.inputs - layout.uniforms),
        prefetched_(varying_, layout.prefetch == 0) {}

  void emit_function(const Listing& listing) {
    Xbyak::Label loop;
    Xbyak::Label done;
    Xbyak::Label pool;
    const int input_bias = layout_.rows ? 0 : bias();
    mov(inputs_, ptr[rdi + offsetof(Frame, inputs)]);
    mov(outputs_, ptr[rdi + offsetof(Frame, outputs)]);
    mov(uniforms_, ptr[rdi + offsetof(Frame, uniforms)]);
    mov(end_, ptr[rdi + offsetof(Frame, steps)]);
    lea(constants_, ptr[rip + pool]);
    add(inputs_, input_bias);
    add(scratch_, bias());
    xor_(offset_, offset_);
    shl(end_, 6);
    jz(done, T_NEAR);
    for (const Instruction& instruction : listing.before_loop) emit(instruction);

    pad_to(32);
    L(loop);
    for (std::size_t row = 0; row < layout_.upcoming; ++row) {
      mov(rax, ptr[inputs_ + 8 * (varying_ + row)]);
      prefetcht0(ptr[rax + offset_]);
    }
    for (const Instruction& instruction : listing.loop) {
      emit(instruction);
      if (layout_.alarm && instruction.result.kind == Place::output) {
        test_for_bits(vector(instruction.operands[0]));
        jnz(done, T_NEAR);
      }
    }
    advance(loop);
    cmp(offset_, end_);
    jb(loop, T_NEAR);

    L(done);
    mov(rax, offset_);
    shr(rax, 6);
    vzeroupper();
    ret();

    pad_to(block_bytes);
    L(pool);
    for (const std::uint64_t constant : program_.constants) {
      for (std::size_t filled = 0; filled < vector_bytes_; filled += 8) dq(constant);
    }
    // After the constants comes the shuffle of swap_bytes.
    for (std::size_t at = 0; at < vector_bytes_; ++at)
      db(static_cast<int>(at % 16 ^ (lane_bytes(program_.lane) - 1)));
  }

 private:
  // One-byte displacements reach 128 vectors back and 127 ahead in EVEX, but only 128 bytes in VEX.
  int bias() const { return wide_ ? 128 * 64 : 128; }

  // Xbyak's `align` goes by the buffer's address, but the code is copied to the start of a page.
  void pad_to(std::size_t multiple) { nop((multiple - getSize() % multiple) % multiple); }

  void advance(const Xbyak::Label& loop) {
    const bool packed_outputs = !layout_.rows && !layout_.alarm;
    const auto move_on = [&](std::size_t input_bytes, std::size_t output_bytes) {
      if (!layout_.rows) add(inputs_, static_cast<std::uint32_t>(input_bytes));
      if (!layout_.rows) add(outputs_, static_cast<std::uint32_t>(output_bytes));
    };
    const std::size_t output_step = packed_outputs ? program_.outputs.size() * block_bytes : 0;
    add(offset_, static_cast<std::uint32_t>(vector_bytes_));
    if (wide_) return move_on(varying_ * block_bytes, output_step);
    move_on(vector_bytes_, vector_bytes_);
    test(offset_, 32);
    jnz(loop, T_NEAR);
    move_on((varying_ - 1) * block_bytes, output_step - block_bytes);
  }

  void test_for_bits(const Xmm& value) {
    if (!wide_) return vptest(value, value);
    vptestmd(k1, value, value);
    kortestw(k1, k1);
  }

  Xmm vector(Place place) const {
    return Xmm(static_cast<int>(place.index), wide_ ? Operand::ZMM : Operand::YMM,
               wide_ ? 512 : 256);
  }

  bool is_uniform(Place place) const {
    return place.kind == Place::input && place.index >= varying_;
  }

  // May emit the load of a row's pointer.
  Address address(Place place, bool as_operand) {
    const std::size_t index = place.index;
    if (place.kind == Place::constant) return ptr[constants_ + index * vector_bytes_];
    if (place.kind == Place::spill) return ptr[scratch_ + index * vector_bytes_ - bias()];
    if (is_uniform(place)) return (as_operand ? ptr_b : ptr)[uniforms_ + 4 * (index - varying_)];
    const bool is_input = place.kind == Place::input;
    if (!layout_.rows) {
      return is_input ? ptr[inputs_ + index * block_bytes - bias()]
                      : ptr[outputs_ + index * block_bytes];
    }
    mov(rax, ptr[(is_input ? inputs_ : outputs_) + 8 * index]);
    if (is_input && !prefetched_[index]) {
      prefetched_[index] = true;
      prefetcht1(ptr[rax + offset_ + layout_.prefetch]);
    }
    return ptr[rax + offset_];
  }

  void emit_move(Place to, Place from) {
    if (to.kind != Place::reg) return vmovups(address(to, false), vector(from));
    if (from.kind == Place::reg) return vmovaps(vector(to), vector(from));
    if (is_uniform(from)) return vpbroadcastd(vector(to), address(from, false));
    vmovups(vector(to), address(from, false));
  }

  void emit(const Instruction& instruction) {
    if (instruction.op == Instruction::move) {
      return emit_move(instruction.result, instruction.operands[0]);
    }
    const std::size_t count = operand_count(instruction.op);
    const Xmm result = vector(instruction.result);
    const Xmm first = vector(instruction.operands[count - 2]);
    const Place last = instruction.operands[count - 1];
    if (last.kind == Place::reg) return emit_operation(instruction, result, first, vector(last));
    emit_operation(instruction, result, first, address(last, true));
  }

  void emit_operation(const Instruction& instruction, const Xmm& to, const Xmm& a,
                      const Operand& b) {
    using Form = void (CodeGenerator::*)(const Xmm&, const Xmm&, const Operand&);
    const auto by_lane = [&](Form i8, Form i16, Form i32, Form i64) {
      (this->*std::array{i8, i16, i32, i64}.at(lane_index()))(to, a, b);
    };
    using G = CodeGenerator;
    switch (instruction.op) {
      case Op::and_:
        return wide_ ? vpandd(to, a, b) : vpand(to, a, b);
      case Op::or_:
        return wide_ ? vpord(to, a, b) : vpor(to, a, b);
      case Op::xor_:
        return wide_ ? vpxord(to, a, b) : vpxor(to, a, b);
      case Op::and_not:
        return wide_ ? vpandnd(to, a, b) : vpandn(to, a, b);
      case Op::min:
        if (program_.floats)
          return program_.lane == Lane::i32 ? vminps(to, a, b) : vminpd(to, a, b);
        return by_lane(&G::vpminsb, &G::vpminsw, &G::vpminsd, &G::vpminsq);
      case Op::max:
        if (program_.floats)
          return program_.lane == Lane::i32 ? vmaxps(to, a, b) : vmaxpd(to, a, b);
        return by_lane(&G::vpmaxsb, &G::vpmaxsw, &G::vpmaxsd, &G::vpmaxsq);
      case Op::add:
        return by_lane(&G::vpaddb, &G::vpaddw, &G::vpaddd, &G::vpaddq);
      case Op::swap_bytes:
        return vpshufb(to, a, ptr[constants_ + program_.constants.size() * vector_bytes_]);
      case Op::greater:
        if (wide_) return emit_wide_greater(to, a, b);
        return by_lane(&G::vpcmpgtb, &G::vpcmpgtw, &G::vpcmpgtd, &G::vpcmpgtq);
      default:
        return vpternlogd(to, a, b, instruction.table);
    }
  }

  void emit_wide_greater(const Xmm& to, const Xmm& a, const Operand& b) {
    switch (program_.lane) {
      case Lane::i8:
        vpcmpgtb(k1, a, b);
        return vpmovm2b(to, k1);
      case Lane::i16:
        vpcmpgtw(k1, a, b);
        return vpmovm2w(to, k1);
      case Lane::i32:
        vpcmpgtd(k1, a, b);
        return vpmovm2d(to, k1);
      default:
        vpcmpgtq(k1, a, b);
        return vpmovm2q(to, k1);
    }
  }

  std::size_t lane_index() const { return static_cast<std::size_t>(program_.lane) - 1; }

  const Program& program_;
  const Layout layout_;
  const bool wide_;
  const std::size_t vector_bytes_;
  const std::size_t varying_;
  std::vector<bool> prefetched_;
  // All are free to clobber in the System V convention; rax is a temporary.
  const Xbyak::Reg64 scratch_ = rsi;
  const Xbyak::Reg64 inputs_ = rdx;
  const Xbyak::Reg64 offset_ = rcx;
  const Xbyak::Reg64 outputs_ = r8;
  const Xbyak::Reg64 uniforms_ = r9;
  const Xbyak::Reg64 constants_ = r10;
  const Xbyak::Reg64 end_ = r11;
};

}  // namespace

MachineCode generate(const Program& program, const Layout& layout, Isa isa) {
  const bool wide = isa == Isa::avx512;
  const Listing listing = (wide ? list_for_avx512 : list_for_avx2)(program, layout);

  // The longest case is a pointer load, a prefetch, a comparison and a move from a mask.
  const std::size_t longest_instruction = layout.rows ? 32 : 18;
  MachineCode code{{}, listing.spill_slots};
  code.bytes.resize(512 + (listing.before_loop.size() + listing.loop.size()) * longest_instruction +
                    (program.constants.size() + 1) * block_bytes);
  Emitter emitter(code.bytes, program, layout, wide);
  emitter.emit_function(listing);
  code.bytes.resize(emitter.getSize());
  return code;
}

}  // namespace weft::kernels
