// The one description of layout that every operation runs on: some axes lead from row to row, and
// the others along a row. Each has a stride in the values, in the result and in the mask.
#pragma once

#include <cstddef>
#include <cstring>
#include <span>
#include <vector>

namespace weft {

/// In bytes.
struct GridStrides {
  std::ptrdiff_t values = 0, result = 0, mask = 0;
};

struct GridAxis {
  std::size_t size;
  GridStrides strides;
};

/// How far from the first one the element with this index lies, when the last axis runs fastest.
GridStrides locate(std::span<const GridAxis> axes, std::size_t index);

/// Items in rows, `step` bytes apart within a row, and `pitch` from one row to the next.
template <class Byte>
struct Plane {
  Byte* at(std::size_t row, std::size_t item = 0) const {
    return data + static_cast<std::ptrdiff_t>(row) * pitch +
           static_cast<std::ptrdiff_t>(item) * step;
  }
  Plane from(std::size_t row, std::size_t item = 0) const { return {at(row, item), pitch, step}; }
  operator Plane<const std::byte>() const requires(!std::is_const_v<Byte>) {
    return {data, pitch, step};
  }

  Byte* data;
  std::ptrdiff_t pitch, step;
};
using SourcePlane = Plane<const std::byte>;
using TargetPlane = Plane<std::byte>;

constexpr std::ptrdiff_t as_stride(std::size_t bytes) { return static_cast<std::ptrdiff_t>(bytes); }

/// Rows that follow each other without gaps.
inline TargetPlane packed_rows(std::byte* data, std::size_t items, std::size_t bytes) {
  return {data, as_stride(items * bytes), as_stride(bytes)};
}

template <class T>
T read_item(const void* from) {
  T item;
  std::memcpy(&item, from, sizeof item);
  return item;
}

template <class T>
void write_item(void* to, T item) {
  std::memcpy(to, &item, sizeof item);
}

/// Items of 1, 2, 4 or 8 bytes. `swap` reverses the bytes of each.
void copy_plane(SourcePlane from, TargetPlane to, std::size_t rows, std::size_t items,
                std::size_t bytes, bool swap = false);

struct RowGrid {
  /// Rows in the plain form: one axis of each kind, no mask, the machine's byte order.
  static RowGrid of(SourcePlane values, TargetPlane result, std::size_t rows, std::size_t length);

  /// For a grid in that form.
  void set_mask(SourcePlane marks);

  std::size_t rows() const;
  std::size_t length() const;
  /// Drops axes of size 1, joins those that continue each other, and puts the one with the least
  /// stride last; but a row keeps its order if `indexed`. Leaves at least one axis of each kind.
  void simplify(bool indexed);
  /// Whether neighbouring rows lie closer together than neighbours in a row, as in a stack.
  bool is_stack() const;

  /// These copy `count` rows from `first` on, in the machine's byte order.
  void gather(std::size_t first, std::size_t count, std::size_t bytes, TargetPlane to) const;
  void gather_mask(std::size_t first, std::size_t count, TargetPlane to) const;
  void scatter(std::size_t first, std::size_t count, std::size_t results, std::size_t bytes,
               SourcePlane from) const;

  const std::byte* values = nullptr;
  std::byte* result = nullptr;
  const std::byte* mask = nullptr;
  std::vector<GridAxis> across{}, along{};
  /// From one result of a row to its next.
  std::ptrdiff_t result_step = 0;
  bool big_endian = false, result_big_endian = false;
};

}  // namespace weft
