// Loads and stores, with their checks. An address that depends on the keys is one of a few, and the
// access is made at each of them, on the condition that it is the one.
#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "engine/llvm/address.hpp"
#include "engine/llvm/machine.hpp"
#include "engine/support/integers.hpp"
#include "engine/support/text.hpp"
#include "engine/words/values.hpp"

namespace weft::llvm {

std::vector<std::uint64_t> Machine::values_of(const Word& word) {
  std::vector<std::uint64_t> values = words::possible_values(lanes.graph, word);
  if (values.empty()) throw Unsupported{"an address depends on the keys in too many ways"};
  return values;
}

std::uint64_t Machine::allocate(std::uint64_t size, std::uint64_t alignment) {
  if (size > limits_.memory / sizeof(Memory::Byte) ||
      size * sizeof(Memory::Byte) + memory.bytes_held() > limits_.memory || size >> 34 != 0)
    throw Undecided{"the code's own objects pass the memory budget (see --memory)"};
  poll_for(size);
  const std::uint64_t address = memory.allocate(size);
  memory.object(address)->alignment = alignment;
  return address;
}

void Machine::free(const Lane& lane) {
  const std::uint64_t address = fixed(lane, "what is freed");
  if (address == 0) return;
  const Memory::Object* object = memory.object(address);
  if (object == nullptr || !object->is_on_heap || memory.offset_in(*object, address) != 0)
    fault("it frees what it has not allocated");
  if (memory.is_older_than_side(*object))
    throw Unsupported{"whether memory is freed depends on the keys"};
  if (object->is_read_from_before ||
      std::ranges::any_of(object->bytes, &Memory::Byte::is_from_before))
    throw Unsupported{"the call frees memory that a global owns, so the next call may differ"};
  memory.release(address);
}

void Machine::name_array(std::uint64_t address, std::string name, std::uint64_t item_size) {
  memory.object(address)->alignment = item_size;
  arrays_.push_back({address, std::move(name), item_size});
}

const Machine::Array* Machine::array_at(std::uint64_t address) const {
  const auto found = std::ranges::find(arrays_, address >> 36,
                                       [](const Array& array) { return array.address >> 36; });
  return found != arrays_.end() ? &*found : nullptr;
}

std::uint64_t Machine::extent_of(std::uint64_t address) {
  return ceil_div(memory.object(address)->extent, array_at(address)->item_size);
}

void Machine::fill_global(std::uint32_t number) {
  const Symbol& symbol = module_[number];
  if (!symbol.is_defined)
    throw Unsupported{fmt::format("the global {} is not defined", quote(demangled(symbol.name)))};
  Tokens tokens(symbol.text);
  const Type& type = *module_.types.read(tokens);
  const std::uint64_t spare = allocate(type.size);
  try {
    module_.read_constant(tokens, type, 0, [&](std::uint64_t offset, const Lane& lane) {
      step();
      if (offset + (lane.width() + 7) / 8 > type.size) tokens.fail();
      memory.write(spare + offset, lane);
    });
  } catch (const Unsupported&) {
    memory.release(spare);
    throw;
  }
  memory.become_symbol(spare, number, symbol.is_constant);
  while (!tokens.peek().empty() && !tokens.skip("align")) tokens.next();
  if (!tokens.peek().empty()) memory.symbol(number).alignment = tokens.number();
}

bool Machine::is_aligned(std::uint64_t address, std::uint64_t alignment, std::string_view verb,
                         const Word& condition) {
  const Memory::Object* object = memory.object(address);
  const bool needs_more = object != nullptr && alignment > object->alignment;
  if (address % alignment != 0 || (needs_more && array_at(address) == nullptr)) {
    hazard(condition, fmt::format("it {} at an address that {} aligned to {} bytes", verb,
                                  address % alignment != 0 ? "is not" : "need not be", alignment));
    return false;
  }
  if (needs_more)
    assume(fmt::format("{} is aligned to {} bytes", array_at(address)->name, alignment));
  return true;
}

void Machine::check_alignment(const Lane& address, std::uint64_t alignment, const Word& is_active) {
  if (alignment <= 1 || is_active.is(0)) return;
  const Word where = used(address, "an address");
  for (const std::uint64_t value : values_of(where))
    is_aligned(
        value, alignment, "has a masked access",
        lanes.graph.and_(is_active, lanes.graph.apply(Op::equal, where, Word::of(value, 64))));
}

// Most accesses are within what has been checked before.
bool Machine::is_accessible(std::uint64_t address, std::uint64_t size, std::uint64_t alignment,
                            bool writes, const Word& condition) {
  Memory::Object* object = memory.object(address);
  if (object == nullptr || alignment > object->alignment || !std::has_single_bit(alignment) ||
      (address & (alignment - 1)) != 0 || (writes && object->is_constant) ||
      !object->is_out_of_scope.is(0))
    return check_access(address, size, alignment, writes, condition);
  const std::uint64_t offset = memory.offset_in(*object, address);
  return (offset < object->extent && size <= object->extent - offset) ||
         check_access(address, size, alignment, writes, condition);
}

bool Machine::check_access(std::uint64_t address, std::uint64_t size, std::uint64_t alignment,
                           bool writes, const Word& condition) {
  Memory::Object* object = memory.object(address);
  if (const std::uint32_t number = object_at(address);
      object == nullptr && number != 0 && number < module_.size() && !module_[number].is_function &&
      address >> 56 == 0) {
    fill_global(number);
    object = memory.object(address);
  }
  const std::string_view verb = writes ? "writes" : "reads";
  const std::uint64_t offset = object != nullptr ? memory.offset_in(*object, address) : 0;
  if (object == nullptr) {
    hazard(condition, fmt::format("it {} through a pointer that is {}", verb,
                                  object_at(address) == 0 ? "null" : "not valid"));
  } else if (offset > object->bytes.size() || size > object->bytes.size() - offset) {
    const auto bytes = static_cast<std::int64_t>(offset);
    const Array* array = array_at(address);
    const auto item = static_cast<std::int64_t>(array != nullptr ? array->item_size : 1);
    const std::int64_t outside =
        bytes < 0 ? (bytes - item + 1) / item
                  : std::max<std::int64_t>(bytes, std::ssize(object->bytes)) / item;
    hazard(condition, array != nullptr
                          ? fmt::format("it {} {}[{}], out of bounds", verb, array->name, outside)
                          : fmt::format("it {} out of bounds, at byte {} of an object of {}", verb,
                                        outside, object->bytes.size()));
  } else if (writes && object->is_constant) {
    hazard(condition, "it writes to a constant");
  } else if (is_aligned(address, alignment, verb, condition)) {
    if (!object->is_out_of_scope.is(0))
      hazard(lanes.graph.and_(condition, object->is_out_of_scope),
             fmt::format("it {} a variable whose scope has ended", verb));
    object->extent = std::max(object->extent, offset + size);
    return true;
  }
  return false;
}

Lane Machine::load(const Lane& address, unsigned width, std::uint64_t alignment,
                   const Word& is_active) {
  const unsigned size = (width + 7) / 8;
  if (is_active.is(0)) return Lane::undefined(width);
  if (address.is_plain())
    return is_accessible(address.word.bits, size, alignment, false, is_active)
               ? memory.read(address.word.bits, width)
               : Lane::undefined(width);
  const Word where = used(address, "an address");
  std::optional<Lane> found;
  for (const std::uint64_t value : values_of(where)) {
    step();
    const Word is_here = lanes.graph.apply(Op::equal, where, Word::of(value, 64));
    if (!is_accessible(value, size, alignment, false, lanes.graph.and_(is_active, is_here)))
      continue;
    const Lane own = memory.read(value, width);
    found = found ? lanes.select({is_here}, own, *found) : own;
  }
  return found.value_or(Lane::undefined(width));
}

void Machine::store(const Lane& address, const Lane& lane, std::uint64_t alignment,
                    const Word& is_active) {
  const unsigned size = (lane.width() + 7) / 8;
  if (is_active.is(0)) return;
  if (address.is_plain() && is_active.is(1)) {
    if (is_accessible(address.word.bits, size, alignment, true, is_active))
      memory.write(address.word.bits, lane);
    return;
  }
  const Word where = used(address, "an address");
  for (const std::uint64_t value : values_of(where)) {
    step();
    const Word is_here =
        lanes.graph.and_(is_active, lanes.graph.apply(Op::equal, where, Word::of(value, 64)));
    if (is_accessible(value, size, alignment, true, is_here))
      memory.write(value, lanes.select({is_here}, lane, memory.read(value, lane.width())));
  }
}

void Machine::forbid_overlap(const Lane& to, const Lane& from, std::uint64_t size) {
  words::Graph& graph = lanes.graph;
  const Word target = used(to, "an address"), source = used(from, "an address");
  const std::vector<std::uint64_t> sources = values_of(source);
  for (const std::uint64_t a : values_of(target)) {
    for (const std::uint64_t b : sources) {
      if (a != b && std::min(a - b, b - a) < size)
        hazard(graph.and_(graph.apply(Op::equal, target, Word::of(a, 64)),
                          graph.apply(Op::equal, source, Word::of(b, 64))),
               "memcpy gets stretches that overlap");
    }
  }
}

// Where an address depends on the keys, it goes in pieces of the keys' own size.
void Machine::copy(const Lane& to, const Lane& from, std::uint64_t size) {
  if (size == 0) return;
  if (to.is_plain() && from.is_plain()) {
    if (is_accessible(from.word.bits, size, 1, false, words::yes) &&
        is_accessible(to.word.bits, size, 1, true, words::yes))
      memory.copy(to.word.bits, from.word.bits, size);
    poll_for(size);
    return;
  }
  const std::uint64_t piece = std::max(design_.type.width / 8, 1U);
  std::vector<Lane> pieces;
  for (std::uint64_t done = 0; done < size; done += piece)
    pieces.push_back(
        load(advanced(from, done), static_cast<unsigned>(8 * std::min(piece, size - done))));
  for (std::size_t i = 0; i < pieces.size(); ++i) store(advanced(to, i * piece), pieces[i]);
}

}  // namespace weft::llvm
