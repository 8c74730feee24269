// Random strided arrays of every type between guard pages, read as plain numbers.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

#include "engine/batch/batch.hpp"
#include "tests/support/guarded.hpp"
#include "tests/support/oracle.hpp"

namespace weft::test {

using Shape = std::vector<std::size_t>;
using Numbers = std::vector<long double>;
inline constexpr std::size_t element_types = 14;

inline long double float_of(std::uint64_t bits, int exponent_bits, int mantissa_bits) {
  const std::uint64_t one = std::uint64_t{1} << mantissa_bits, mantissa = bits & (one - 1);
  const int top = (1 << exponent_bits) - 1,
            exponent = static_cast<int>(bits >> mantissa_bits) & top;
  const long double size =
      exponent == top ? (mantissa == 0 ? INFINITY : NAN)
                      : std::ldexp(static_cast<long double>(mantissa + (exponent > 0 ? one : 0)),
                                   std::max(exponent, 1) - top / 2 - mantissa_bits);
  return (bits >> (exponent_bits + mantissa_bits)) != 0 ? -size : size;
}

inline long double number_of(KeyType type, std::uint64_t bits) {
  if (type == bfloat16_keys) return float_of(bits, 8, 7);
  if (type == KeyType{'f', 2}) return float_of(bits, 5, 10);
  if (type == time_keys && bits == std::uint64_t{1} << 63) return NAN;
  return visit_type(type,
                    [&]<class T>(T) { return static_cast<long double>(read_item<T>(&bits)); });
}

// An array whose axes are permuted, reversed, cropped and stepped through at random.
class Strided {
 public:
  Strided(Random& random, ElementType type, const Shape& shape, bool plain)
      : view(nullptr, type, shape, std::vector<std::ptrdiff_t>(shape.size())),
        bytes_(key_type_of(type).bytes),
        memory_(lay_out(random, plain), random.one_in(2)) {
    view.data = memory_.items.data() + first_;
    view.big_endian = !plain && random.one_in(4);
  }

  std::byte* at(const Shape& index) const {
    auto* place = static_cast<std::byte*>(view.data);
    for (std::size_t i = 0; i < index.size(); ++i) place += as_stride(index[i]) * view.strides[i];
    return place;
  }
  long double get(const Shape& index) const {
    std::array<std::byte, 8> bits{};
    std::copy_n(at(index), bytes_, bits.begin());
    if (view.big_endian) std::reverse(bits.begin(), bits.begin() + as_stride(bytes_));
    return number_of(key_type_of(view.type), read_item<std::uint64_t>(bits.data()));
  }
  void set(const Shape& index, std::uint64_t bits) const {
    std::memcpy(at(index), &bits, bytes_);
    if (view.big_endian) std::reverse(at(index), at(index) + bytes_);
  }

  ArrayView view;

 private:
  std::size_t lay_out(Random& random, bool plain) {
    std::size_t stride = bytes_ * (!plain && random.one_in(6) ? 2 : 1), extent = bytes_;
    const std::size_t turn = plain || random.one_in(2) ? 0 : random.below(view.shape.size());
    for (std::size_t i = view.shape.size(); i-- > 0;) {
      const std::size_t axis = (i + turn) % view.shape.size(),
                        reach = (view.shape[axis] - 1) * stride;
      const bool reversed = !plain && random.one_in(8);
      view.strides[axis] = reversed ? -as_stride(stride) : as_stride(stride);
      first_ += reversed ? reach : 0;
      extent += reach;
      stride = stride * view.shape[axis] + (!plain && random.one_in(3) ? random.below(20) : 0);
    }
    return extent;
  }

  std::size_t bytes_, first_ = 0;
  Guarded<std::byte> memory_;
};

template <class Visit>
void for_indices(const Shape& shape, const Visit& visit) {
  for (Shape index(shape.size());;) {
    visit(index);
    std::size_t axis = shape.size();
    while (axis > 0 && ++index[axis - 1] == shape[axis - 1]) index[--axis] = 0;
    if (axis == 0) return;
  }
}

// Random bits, few distinct values, extremes, or rows that rise, fall or do both.
inline void fill_view(Random& random, const Strided& array) {
  const KeyType type = key_type_of(array.view.type);
  const std::uint64_t sign = std::uint64_t{1} << (8 * type.bytes - 1);
  const std::uint64_t infinity = type == bfloat16_keys ? 0x7F80
                                 : type.bytes == 2     ? 0x7C00
                                 : type.bytes == 4     ? 0x7F800000
                                                       : std::uint64_t{0x7FF} << 52;
  const std::array<std::uint64_t, 8> special{0,    1,        infinity, sign | infinity,
                                             sign, sign + 1, sign - 1, ~0ULL};
  const std::uint64_t style = random.below(7), kinds = 1 + random.below(8);
  const std::uint64_t odds = random.one_in(2) ? 20 : 100'000;
  std::uint64_t count = 0;
  for_indices(array.view.shape, [&](const Shape& index) {
    const std::uint64_t bits = random.next(), place = count++, half = array.view.shape.back() / 2;
    const std::array<std::uint64_t, 7> styled{
        bits & ~(sign >> 1),   bits,
        special[bits % kinds], place,
        sign / 2 - place,      index.back() < half ? index.back() : 2 * half - index.back(),
        sign / 4 + bits % 300};
    array.set(index, random.one_in(odds) ? special[random.below(kinds)] : styled[style]);
  });
}

inline bool comes_before(long double a, long double b, bool descending) {
  return std::isnan(a) || std::isnan(b) ? !std::isnan(a) : descending ? a > b : a < b;
}

}  // namespace weft::test
