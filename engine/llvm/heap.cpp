// The allocators of C, C++ and Rust. None of them ever fails.
#include <algorithm>
#include <bit>
#include <cerrno>

#include "engine/llvm/machine.hpp"
#include "engine/support/integers.hpp"
#include "engine/support/text.hpp"

namespace weft::llvm {
namespace {

Lane new_block(Machine& machine, std::uint64_t size, std::uint64_t alignment) {
  constexpr std::uint64_t alignment_of_malloc = 16;
  const std::uint64_t address = machine.allocate(size, std::max(alignment, alignment_of_malloc));
  machine.memory.object(address)->is_on_heap = true;
  machine.assume("memory can be allocated");
  return Lane::of(address, 64);
}

Lane zeroed_block(Machine& machine, std::uint64_t size, std::uint64_t alignment) {
  const Lane block = new_block(machine, size, alignment);
  for (std::uint64_t i = 0; i < size; ++i)
    machine.memory.write(block.word.bits + i, Lane::of(0, 8));
  return block;
}

Lane moved_block(Machine& machine, const Lane& old, std::uint64_t size, std::uint64_t alignment) {
  const Lane block = new_block(machine, size, alignment);
  if (const Memory::Object* object = machine.memory.object(machine.fixed(old, "what is freed")))
    machine.copy(block, old, std::min<std::uint64_t>(size, object->bytes.size()));
  machine.free(old);
  return block;
}

}  // namespace

bool call_on_heap(Machine& machine, const Call& call) {
  std::string_view name = call.name;
  // Rust's have a prefix that differs among its versions.
  if (const std::size_t own = name.rfind("__rust_"); own != npos) name.remove_prefix(own);
  const auto is = [&](std::string_view names, std::initializer_list<unsigned> widths,
                      unsigned result = 64) {
    return is_among(name, names) && fits(call, widths, result);
  };
  const auto number = [&](std::size_t i) {
    return machine.fixed(call.arguments[i][0], "the size of an allocation");
  };
  const auto give = [&](const Lane& lane) {
    std::ranges::fill(call.result, lane);
    return true;
  };
  if (name.starts_with("__rust_no_alloc_shim")) return true;
  if (is("free _ZdlPv _ZdaPv _ZdlPvm _ZdaPvm __rust_dealloc", {64})) {
    machine.free(call.arguments[0][0]);
    return true;
  }
  if (is("malloc _Znwm _Znam _ZnwmRKSt9nothrow_t _ZnamRKSt9nothrow_t", {64}))
    return give(new_block(machine, number(0), 0));
  if (is("calloc", {64, 64}))
    return give(zeroed_block(machine, saturating_multiply(number(0), number(1)), 0));
  if (is("aligned_alloc", {64, 64})) return give(new_block(machine, number(1), number(0)));
  if (is("realloc", {64, 64}))
    return give(moved_block(machine, call.arguments[0][0], number(1), 0));
  if (is("__rust_alloc", {64, 64})) return give(new_block(machine, number(0), number(1)));
  if (is("__rust_alloc_zeroed", {64, 64})) return give(zeroed_block(machine, number(0), number(1)));
  if (is("__rust_realloc", {64, 64, 64, 64}))
    return give(moved_block(machine, call.arguments[0][0], number(3), number(2)));
  if (!is("posix_memalign", {64, 64, 64}, 32)) return false;
  if (number(1) < 8 || !std::has_single_bit(number(1))) return give(Lane::of(EINVAL, 32));
  machine.store(call.arguments[0][0], new_block(machine, number(2), number(1)));
  return give(Lane::of(0, 32));
}

}  // namespace weft::llvm
