#include "engine/llvm/memory.hpp"

#include <algorithm>
#include <utility>

#include "engine/llvm/address.hpp"
#include "engine/llvm/tokens.hpp"

namespace weft::llvm {

std::uint64_t Memory::allocate(std::uint64_t size) {
  if (free_.empty()) {
    if (objects_.size() == most_objects) throw Unsupported{"the code makes too many objects"};
    free_.push_back(static_cast<std::uint32_t>(objects_.size()));
    objects_.emplace_back();
  }
  const std::uint32_t number = free_.back();
  free_.pop_back();
  Object& made = objects_[number];
  made.bytes.assign(size, {});
  made.serial = ++serial_;
  made.extent = 0;
  made.is_alive = true;
  made.is_on_heap = made.is_read_from_before = false;
  made.is_out_of_scope = words::no;
  made.alignment = page_size;
  held_ += size;
  return address_of(number, made.generation);
}

void Memory::release(std::uint64_t address) {
  Object& gone = objects_[object_at(address)];
  held_ -= gone.bytes.size();
  gone.is_alive = false;
  const bool is_spent = ++gone.generation == generations;
  if (is_spent || gone.bytes.size() > 256) gone.bytes = std::vector<Byte>();
  if (!is_spent) free_.push_back(object_at(address));
}

void Memory::mark_scope(std::uint64_t address, const Word& has_ended) {
  Object& own = objects_[object_at(address)];
  if (is_older_than_side(own)) scope_log_.emplace_back(address, own.is_out_of_scope);
  own.is_out_of_scope = has_ended;
}

void Memory::set_scope(std::uint64_t address, bool is_open) {
  const Object& own = objects_[object_at(address)];
  if (!own.is_out_of_scope.is(1)) std::ranges::fill(to_write(address, own.bytes.size()), Byte());
  mark_scope(address, is_open ? words::no : words::yes);
}

void Memory::join_scopes(const Word& test, Scopes then, Scopes otherwise) {
  for (const auto& [address, has_ended] : then)
    otherwise.try_emplace(address, object(address)->is_out_of_scope);
  for (const auto& [address, has_ended] : otherwise) {
    const Word other = then.try_emplace(address, object(address)->is_out_of_scope).first->second;
    mark_scope(address, lanes_.graph.select(test, other, has_ended));
  }
}

void Memory::become_symbol(std::uint64_t address, std::uint32_t number, bool is_constant) {
  objects_[number] = {.bytes = std::exchange(objects_[object_at(address)].bytes, {}),
                      .is_alive = true,
                      .is_constant = is_constant};
  for (Byte& byte : objects_[number].bytes) byte.is_from_before = !is_constant;
  release(address);
}

std::span<Memory::Byte> Memory::bytes_at(std::uint64_t address, std::uint64_t size) {
  Object& own = objects_[object_at(address)];
  return std::span(own.bytes).subspan(offset_in(own, address), size);
}

std::span<Memory::Byte> Memory::to_write(std::uint64_t address, std::uint64_t size) {
  Object& own = objects_[object_at(address)];
  own.is_written = true;
  const std::span<Byte> bytes = bytes_at(address, size);
  for (std::size_t done = 0; own.serial < logs_below_ && done < size; done += 8) {
    Write& entry = log_.emplace_back(Write{
        address + done, {}, static_cast<std::uint8_t>(std::min<std::uint64_t>(8, size - done))});
    std::copy_n(&bytes[done], entry.size, entry.old.begin());
  }
  return bytes;
}

// The longest stretch at the start that is a constant, unset, or part of one node.
Lane Memory::piece_of(std::span<const Byte> bytes, unsigned& used) {
  const Byte& first = bytes[0];
  const bool is_of_node = first.node < Lane::unset;
  std::uint64_t bits = 0;
  for (used = 0; used < bytes.size() && bytes[used].node == first.node &&
                 bytes[used].poison == first.poison &&
                 (!is_of_node || bytes[used].value == first.value + used);
       ++used)
    bits |= std::uint64_t{bytes[used].value} << (8 * used);
  const Word word =
      is_of_node ? lanes_.graph.slice(lanes_.graph.word(first.node), 8U * first.value, 8 * used)
      : first.node == Lane::unset ? Lane::undefined(8 * used).word
                                  : Word::of(bits, 8 * used);
  return {word, first.poison};
}

Lane Memory::read(std::uint64_t address, unsigned width) {
  std::span<const Byte> bytes = bytes_at(address, (width + 7) / 8);
  const unsigned of_address = width == 64 && bytes[0].of_address == 1 ? 1 : 0;
  // Most reads are of counters and pointers, which are constants.
  std::uint64_t bits = 0;
  unsigned is_special = 0, is_split = 0, is_from_before = 0;
  for (unsigned i = 0; i < bytes.size(); ++i) {
    const Byte& byte = bytes[i];
    bits |= std::uint64_t{byte.value} << (8 * i);
    is_special |= (byte.node ^ words::no_node) | byte.poison;
    is_split |= byte.of_address ^ (of_address * (i + 1));
    is_from_before |= byte.is_from_before ? 1 : 0;
  }
  if (is_split != 0) has_split_address = true;
  if (is_from_before != 0) objects_[object_at(address)].is_read_from_before = true;
  if (is_special == 0) return Lane::of(bits, width);
  unsigned used = 0;
  Lane lane = piece_of(bytes, used);
  while (!(bytes = bytes.subspan(used)).empty())
    lane = lanes_.apply(Op::join, piece_of(bytes, used), lane);
  return lane.width() == width ? lane : lanes_.slice(lane, 0, width);
}

void Memory::write(std::uint64_t address, const Lane& lane) {
  const unsigned size = (lane.width() + 7) / 8;
  const Word word = lane.is_unset() || lane.width() % 8 == 0
                        ? lane.word
                        : lanes_.graph.extend(lane.word, 8 * size, false);
  const std::span<Byte> bytes = to_write(address, size);
  for (unsigned i = 0; i < size; ++i)
    bytes[i] = {word.node, lane.poison,
                static_cast<std::uint8_t>(word.node < Lane::unset ? i : word.bits >> (8 * i))};
  if (word.width != 64 || lane.is_unset() || (word.is_constant() && word.bits >> 32 == 0) ||
      !is_address(word))
    return;
  for (std::uint8_t number = 0; Byte & byte : bytes) byte.of_address = ++number;
}

void Memory::copy(std::uint64_t to, std::uint64_t from, std::uint64_t size) {
  std::vector<Byte> moved(size);
  std::ranges::copy(bytes_at(from, size), moved.begin());
  for (Byte& byte : moved) {
    if (std::exchange(byte.is_from_before, false))
      objects_[object_at(from)].is_read_from_before = true;
  }
  std::ranges::copy(moved, to_write(to, size).begin());
}

Memory::Mark Memory::begin_side() {
  return {log_.size(), scope_log_.size(), std::exchange(logs_below_, serial_ + 1)};
}

Memory::Changes Memory::take_back(const Mark& mark) {
  const std::span<const Write> entries = std::span(log_).subspan(mark.log);
  Writes writes;
  for (const Write& entry : entries) {
    // An object that is gone was made within an inner side.
    if (object(entry.address) != nullptr && object(entry.address)->serial < logs_below_)
      writes.emplace_back(entry.address, Lane::undefined(8U * entry.size));
  }
  const auto extent = [](const auto& write) {
    return std::pair(write.first, write.second.width());
  };
  std::ranges::sort(writes, {}, extent);
  const auto are_same = [&](const auto& a, const auto& b) { return extent(a) == extent(b); };
  writes.erase(std::unique(writes.begin(), writes.end(), are_same), writes.end());
  for (auto& [address, lane] : writes) lane = read(address, lane.width());
  for (auto entry = entries.rbegin(); entry != entries.rend(); ++entry) {
    if (object(entry->address) != nullptr && object(entry->address)->serial < logs_below_)
      std::copy_n(entry->old.begin(), entry->size, bytes_at(entry->address, entry->size).begin());
  }
  log_.resize(mark.log);
  Scopes scopes;
  for (; scope_log_.size() > mark.scope_log; scope_log_.pop_back()) {
    const auto& [address, old] = scope_log_.back();
    if (Object* own = object(address); own != nullptr && is_older_than_side(*own))
      scopes.try_emplace(address, std::exchange(own->is_out_of_scope, old));
  }
  logs_below_ = mark.outer_serial;
  return {std::move(writes), std::move(scopes)};
}

}  // namespace weft::llvm
