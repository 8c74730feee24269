// The states that have been seen, by open addressing. A slot holds the state itself, so that a
// probe touches one line of memory. An empty slot is all zeros, and the state of all zeros is kept
// apart.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>
#include <vector>

namespace weft {

/// `Words` is the length of a state, or 0 where that is known only at run time.
template <std::size_t Words>
class StateTable {
 public:
  StateTable(std::size_t words, std::size_t slots)
      : words_(words), size_(slots), slots_(slots * words) {}

  /// Its upper half picks the slot, and the bits below that are free to pick a table.
  std::uint64_t hash(const std::uint64_t* state) const {
    std::uint64_t hash = 0;
    for (std::size_t i = 0; i < words(); ++i)
      hash = (std::rotl(hash, 23) ^ state[i] ^ (state[i] >> 29)) * 0x9E3779B97F4A7C15;
    return hash;
  }

  void prefetch(std::uint64_t hash) const { __builtin_prefetch(&slots_[home(hash) * words()]); }

  /// Returns whether it is new.
  bool insert(const std::uint64_t* state, std::uint64_t hash) {
    if (is_zero(state)) return !std::exchange(has_zero_, true);
    std::uint64_t* const slot = slot_for(state, hash);
    const bool is_new = is_zero(slot);
    std::copy_n(state, words(), slot);
    count_ += is_new ? 1 : 0;
    if (3 * count_ > 2 * size_) grow();
    return is_new;
  }

 private:
  std::size_t words() const { return Words != 0 ? Words : words_; }
  std::size_t home(std::uint64_t hash) const { return (hash >> 32) * size_ >> 32; }

  bool is_zero(const std::uint64_t* state) const {
    std::uint64_t bits = 0;
    for (std::size_t i = 0; i < words(); ++i) bits |= state[i];
    return bits == 0;
  }

  // The one that holds the state, or else an empty one. Which of the two it is takes no branch.
  std::uint64_t* slot_for(const std::uint64_t* state, std::uint64_t hash) {
    for (std::size_t at = home(hash);; at = at + 1 == size_ ? 0 : at + 1) {
      std::uint64_t* const slot = &slots_[at * words()];
      std::uint64_t bits = 0, difference = 0;
      for (std::size_t i = 0; i < words(); ++i) {
        bits |= slot[i];
        difference |= slot[i] ^ state[i];
      }
      if (std::min(bits, difference) == 0) return slot;
    }
  }

  [[gnu::noinline]] void grow() {
    const std::vector<std::uint64_t> old =
        std::exchange(slots_, std::vector<std::uint64_t>(2 * slots_.size()));
    size_ *= 2;
    for (const std::uint64_t* state = old.data(); state != old.data() + old.size();
         state += words()) {
      if (!is_zero(state)) std::copy_n(state, words(), slot_for(state, hash(state)));
    }
  }

  std::size_t words_, size_, count_ = 0;
  std::vector<std::uint64_t> slots_;
  bool has_zero_ = false;
};

}  // namespace weft
