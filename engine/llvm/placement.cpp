// Here each object starts at a page, and they lie in the order of their numbers. A real run has
// other addresses, so wherever the code could tell, the verdict gets an assumption.
#include <fmt/format.h>

#include <bit>
#include <set>

#include "engine/llvm/address.hpp"
#include "engine/llvm/machine.hpp"
#include "engine/words/values.hpp"

namespace weft::llvm {
namespace {

constexpr std::string_view any_placement =
    "it does not matter where the objects lie, though the code looks at their addresses";

}  // namespace

// Of an object, or near it; or of a function, or a global that has not been touched yet.
bool Machine::is_address(std::uint64_t value) {
  const Memory::Object* object = memory.object(value);
  const std::uint32_t number = object_at(value);
  if (object == nullptr)
    return number != 0 && number < module_.size() && value - address_of(number) < 1 << 24;
  return memory.offset_in(*object, value) + Memory::page_size <=
         object->bytes.size() + 2 * Memory::page_size;
}

void Machine::note_bits_of(const Word& word, std::uint64_t seen) {
  if (word.width != 64 || !is_address(on_zeros_(word))) return;
  const std::uint64_t address = on_zeros_(word);
  Memory::Object* object = memory.object(address);
  if (seen >= (object != nullptr ? object->alignment : 1)) {
    const Array* array = array_at(address);
    assume(fmt::format("{} is aligned to a page, since the code looks at its address",
                       array != nullptr ? array->name : "an object"));
    if (object != nullptr) object->alignment = Memory::page_size;
  }
  if (seen >= Memory::page_size) assume(std::string(any_placement));
}

// Order and distance are the same everywhere only within one object.
void Machine::note_order_of(const Word& a, const Word& b) {
  if (a.width != 64 || is_checking_overlap_ ||
      (!is_address(on_zeros_(a)) && !is_address(on_zeros_(b))))
    return;
  std::set<std::uint64_t> objects;
  for (const Word& word : {a, b}) {
    const std::vector<std::uint64_t> values = words::possible_values(lanes.graph, word);
    if (values.empty()) return assume(std::string(any_placement));
    for (const std::uint64_t value : values) {
      // No object is in the first page, or in the upper half.
      if (value >= Memory::page_size && value >> 63 == 0) objects.insert(value >> 36);
    }
  }
  if (objects.size() > 1) assume(std::string(any_placement));
}

void Machine::note_addresses_in(Op op, const Word& a, const Word& b) {
  if (a.width != 64 || op == Op::add) return;
  if (op == Op::subtract) {
    if (is_address(on_zeros_(b))) is_address(on_zeros_(a)) ? note_order_of(a, b) : note_bits_of(b);
  } else if (op == Op::and_ && (a.is_constant() || b.is_constant())) {
    // A mask that only clears low bits rounds the address down.
    const auto seen_through = [](const Word& mask) {
      return !mask.is_constant()              ? ~std::uint64_t{0}
             : ~mask.bits < Memory::page_size ? ~mask.bits
                                              : mask.bits;
    };
    note_bits_of(a, seen_through(b));
    note_bits_of(b, seen_through(a));
  } else if (op == Op::remainder && b.is_constant() && std::has_single_bit(b.bits)) {
    note_bits_of(a, b.bits - 1);
  } else {
    note_bits_of(a);
    note_bits_of(b);
  }
}

}  // namespace weft::llvm
