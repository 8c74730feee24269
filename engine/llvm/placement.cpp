// Here each object starts at a page, and they lie in the order of their numbers. A real run has
// other addresses, so wherever the code could tell, the verdict gets an assumption.
#include <fmt/format.h>

#include <bit>
#include <set>

#include "engine/llvm/address.hpp"
#include "engine/llvm/machine.hpp"
#include "engine/words/values.hpp"

namespace weft::llvm {

void Machine::assume_any_placement() {
  assume("it does not matter where the objects lie, though the code looks at their addresses");
}

// Near an object, a function, or a global that has not been touched yet; also one that is gone.
bool Machine::is_address(std::uint64_t value) {
  const std::uint32_t number = object_at(value);
  if (number == 0 || number >= memory.objects().size() || value >> 63 != 0) return false;
  const Memory::Object* object = memory.object(value);
  return value - address_of(number, static_cast<std::uint32_t>(value >> 56)) + Memory::page_size <=
         (object != nullptr ? object->bytes.size() : 1 << 24) + 2 * Memory::page_size;
}

std::uint64_t Machine::address_in(const Word& word) {
  if (word.width != 64) return 0;
  if (word.is_constant()) return is_address(word.bits) ? word.bits : 0;
  while (addresses_.size() <= word.node) {
    const auto index = static_cast<words::Index>(addresses_.size());
    const words::Node& node = lanes.graph[index];
    words::Index found = node.op == Op::constant && is_address(node.value()) ? index : 0;
    for (const words::Index operand : node.reads()) found = std::max(found, addresses_[operand]);
    const bool is_distance = node.op == Op::subtract && addresses_[node.operands[1]] != 0;
    addresses_.push_back(node.width == 64 && !is_distance ? found : 0);
  }
  if (addresses_[word.node] != 0) return lanes.graph[addresses_[word.node]].value();
  // It may have been moved in pieces.
  return is_address(on_zeros_(word)) ? on_zeros_(word) : 0;
}

void Machine::note_bits_of(const Lane& lane, std::uint64_t seen) {
  const std::uint64_t address = lane.is_unset() || is_checking_overlap_ ? 0 : address_in(lane.word);
  if (address == 0) return;
  const Memory::Object* object = memory.object(address);
  if (seen >= (object != nullptr ? object->alignment : 1)) {
    const Array* array = array_at(address);
    assume(fmt::format("{} is aligned to a page, since the code looks at its address",
                       array != nullptr ? array->name : "an object"));
    if (object != nullptr) memory.object(address)->alignment = Memory::page_size;
  }
  if (seen >= Memory::page_size) assume_any_placement();
}

// One that is far from its object could no longer be told from a number.
void Machine::note_exposure(const Lane& pointer) {
  if (pointer.is_plain() && pointer.word.bits >= Memory::page_size &&
      !is_address(pointer.word.bits))
    assume_any_placement();
}

// Order and distance are the same everywhere only within one object. Two objects never share an
// address, but the end of one, or one that is gone, may be where another starts.
void Machine::note_comparison(Op op, const Word& a, const Word& b) {
  if (is_checking_overlap_ || (op == Op::equal && (a.is(0) || b.is(0))) ||
      (address_in(a) == 0 && address_in(b) == 0))
    return;
  std::set<std::uint64_t> objects;
  bool are_inside = true;
  for (const Word& word : {a, b}) {
    const std::vector<std::uint64_t> values = words::possible_values(lanes.graph, word);
    if (values.empty()) return assume_any_placement();
    for (const std::uint64_t value : values) {
      // No object is in the first page, or in the upper half.
      if (value < Memory::page_size || value >> 63 != 0) continue;
      objects.insert(value >> 36);
      const Memory::Object* object = memory.object(value);
      are_inside = are_inside &&
                   (object != nullptr ? memory.offset_in(*object, value) < object->bytes.size() &&
                                            object->is_out_of_scope.is(0)
                                      : object_at(value) < module_.size() &&
                                            value == address_of(object_at(value)));
    }
  }
  if (objects.size() > 1 && (op != Op::equal || !are_inside)) assume_any_placement();
}

void Machine::note_addresses_in(Op op, const Word& a, const Word& b) {
  if (address_in(a) == 0 && address_in(b) == 0) return;
  if (op == Op::subtract && address_in(b) != 0) {
    address_in(a) != 0 ? note_comparison(op, a, b) : note_bits_of({b});
  } else if (op == Op::add || op == Op::subtract) {
    // A short step is the same wherever the object lies.
    if (!is_checking_overlap_ && ((address_in(a) != 0 && address_in(b) != 0) ||
                                  address_in(lanes.graph.apply(op, a, b)) == 0))
      assume_any_placement();
  } else if (op == Op::and_ && (a.is_constant() || b.is_constant())) {
    // A mask that only clears low bits rounds the address down.
    const auto seen_through = [](const Word& mask) {
      return !mask.is_constant()              ? ~std::uint64_t{0}
             : ~mask.bits < Memory::page_size ? ~mask.bits
                                              : mask.bits;
    };
    note_bits_of({a}, seen_through(b));
    note_bits_of({b}, seen_through(a));
  } else if (op == Op::remainder && b.is_constant() && std::has_single_bit(b.bits)) {
    note_bits_of({a}, b.bits - 1);
  } else {
    note_bits_of({a});
    note_bits_of({b});
  }
}

}  // namespace weft::llvm
