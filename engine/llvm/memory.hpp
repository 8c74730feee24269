// Objects with bounds. A byte remembers which byte of which word it is, so copies and casts lose
// nothing. While the two sides of a branch run, what they overwrite is kept, so that it can be put
// back and the two can be joined.
#pragma once

#include <functional>
#include <map>
#include <string>

#include "engine/llvm/address.hpp"
#include "engine/llvm/lanes.hpp"

namespace weft::llvm {

class Memory {
 public:
  static constexpr std::uint64_t page_size = 4096;

  struct Byte {
    words::Index node = Lane::unset;  // `no_node` for a constant
    words::Index poison = 0;
    std::uint8_t value = 0;       // the constant, or which byte of the node
    bool is_from_before = false;  // a global's first value
    std::uint8_t of_address = 0;  // which byte of one, from 1
    bool operator==(const Byte&) const = default;
  };
  struct Object {
    std::vector<Byte> bytes{};
    std::uint64_t serial = 0;  // in the order of making
    std::uint64_t extent = 0;  // the end of the farthest access
    std::uint32_t generation = 0;
    /// What the code may rely on. Its address here is always that of a page.
    std::uint64_t alignment = page_size;
    bool is_alive = false, is_constant = false, is_on_heap = false;
    Word is_out_of_scope = words::no;
    bool is_written = false, is_read_from_before = false;
  };

  /// The first `symbols` objects are not alive until their owner fills them.
  Memory(Lanes& lanes, std::size_t symbols) : lanes_(lanes), objects_(symbols) {}

  /// Returns the address.
  std::uint64_t allocate(std::uint64_t size);
  void release(std::uint64_t address);
  /// Either way, its bytes are forgotten.
  void set_scope(std::uint64_t address, bool is_open);
  /// Null unless the address belongs to a living object, however far outside its bounds.
  Object* object(std::uint64_t address) {
    if (object_at(address) >= objects_.size()) return nullptr;
    Object& found = objects_[object_at(address)];
    return found.is_alive && address >> 56 == found.generation ? &found : nullptr;
  }
  /// The symbols come first.
  std::span<Object> objects() { return objects_; }
  Object& symbol(std::uint32_t number) { return objects_[number]; }
  /// Gives a symbol the bytes of an object, which is gone then.
  void become_symbol(std::uint64_t address, std::uint32_t number, bool is_constant);
  bool is_older_than_side(const Object& object) const { return object.serial < logs_below_; }
  std::uint64_t offset_in(const Object& object, std::uint64_t address) const {
    return address - address_of(object_at(address), object.generation);
  }
  std::uint64_t bytes_held() const { return held_ * sizeof(Byte) + log_.size() * sizeof(Write); }

  /// Tells which of the words that are written may be addresses.
  std::function<bool(const Word&)> is_address;
  /// Whether a part of one has been read.
  bool has_split_address = false;

  /// These take addresses that are known to be in bounds.
  Lane read(std::uint64_t address, unsigned width);
  void write(std::uint64_t address, const Lane& lane);
  void copy(std::uint64_t to, std::uint64_t from, std::uint64_t size);

  /// Stretches that a side has written, in the words that it left there.
  using Writes = std::vector<std::pair<std::uint64_t, Lane>>;
  /// By address, whether it left an object out of scope.
  using Scopes = std::map<std::uint64_t, Word>;
  struct Changes {
    Writes writes;
    Scopes scopes;
  };
  struct Mark {
    std::size_t log, scope_log;
    std::uint64_t outer_serial;
  };
  Mark begin_side();
  /// Puts everything back as it was at the mark.
  Changes take_back(const Mark& mark);
  void join_scopes(const Word& test, Scopes then, Scopes otherwise);

 private:
  struct Write {
    std::uint64_t address;
    std::array<Byte, 8> old;
    std::uint8_t size;
  };
  std::span<Byte> bytes_at(std::uint64_t address, std::uint64_t size);
  std::span<Byte> to_write(std::uint64_t address, std::uint64_t size);
  void mark_scope(std::uint64_t address, const Word& has_ended);
  Lane piece_of(std::span<const Byte> bytes, unsigned& used);

  Lanes& lanes_;
  std::vector<Object> objects_;
  std::vector<std::uint32_t> free_;
  std::uint64_t held_ = 0, serial_ = 0;
  std::vector<Write> log_;
  std::vector<std::pair<std::uint64_t, Word>> scope_log_;
  std::uint64_t logs_below_ = 0;  // objects that a side has made itself need no log
};

}  // namespace weft::llvm
