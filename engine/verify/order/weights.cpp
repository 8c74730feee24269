// On inputs with a given number of ones, a wire is 0 if a 1 there would make too many: itself,
// those known to be above it, and those already known to be 1. Likewise for a 1. So where a network
// has set aside wires that are too small or too large, it need only select among the rest.
#include <array>

#include "engine/verify/order/relation.hpp"

namespace weft::order {
namespace {

// The wires that are known to have one value.
class Fixed {
 public:
  /// Row x of `follow` has the slots that must have the value if x has it.
  Fixed(const BitMatrix& follow, std::size_t room)
      : follow_(follow), room_(room), slots_(follow.words()) {}

  void add(std::size_t slot) {
    slots_[slot / 64] |= std::uint64_t{1} << (slot % 64);
    ++count_;
  }

  bool has_room_for(std::size_t slot) const {
    std::size_t all = count_;
    for (std::size_t w = 0; w < slots_.size(); ++w)
      all += ones_in(follow_.row(slot)[w] & ~slots_[w]);
    return all <= room_;
  }

 private:
  const BitMatrix& follow_;
  std::size_t room_, count_ = 0;
  std::vector<std::uint64_t> slots_;
};

}  // namespace

void Relation::add_values(std::span<AtWeight> known, const kernels::Poll& poll) const {
  const BitMatrix down = up_.transposed();
  for (auto& [ones, values] : known) {
    std::array fixed{Fixed(down, wires() - ones), Fixed(up_, ones)};
    for (std::size_t slot = 0; slot < wires(); ++slot) {
      if (values[wire_[slot]] != '?') fixed[values[wire_[slot]] == '1' ? 1 : 0].add(slot);
    }
    for (bool goes_on = true; std::exchange(goes_on, false);) {
      for (std::size_t slot = 0; slot < wires(); ++slot) {
        if (slot % 1024 == 0) poll();
        for (const std::size_t value : {0, 1}) {
          if (values[wire_[slot]] != '?' || fixed[1 - value].has_room_for(slot)) continue;
          values[wire_[slot]] = static_cast<char>('0' + value);
          fixed[value].add(slot);
          goes_on = true;
        }
      }
    }
  }
}

}  // namespace weft::order
