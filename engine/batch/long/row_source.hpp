// One long row of a grid, read a chunk at a time, so that a strided one is never copied whole.
#pragma once

#include <algorithm>
#include <memory>

#include "engine/batch/grid.hpp"
#include "engine/batch/tasks.hpp"

namespace weft {

/// Memory that grows, and is neither cleared nor touched before it is used.
template <class T>
class GrowingBuffer {
 public:
  GrowingBuffer() = default;
  /// A copy starts empty.
  GrowingBuffer(const GrowingBuffer&) {}
  GrowingBuffer& operator=(const GrowingBuffer&) = delete;

  T* data() const { return items_.get(); }
  /// The first `kept` items stay.
  T* reserve(std::size_t count, std::size_t kept = 0) {
    if (count <= room_) return data();
    room_ = kept == 0 ? count : 2 * count;
    auto larger = std::make_unique_for_overwrite<T[]>(room_);
    std::copy_n(data(), kept, larger.get());
    items_ = std::move(larger);
    return data();
  }

 private:
  std::unique_ptr<T[]> items_;
  std::size_t room_ = 0;
};

template <class K>
class RowSource {
 public:
  /// Several passes over a chunk find it in the first-level cache.
  static constexpr std::size_t chunk = (32 << 10) / sizeof(K);

  /// `parts` threads share each pass.
  RowSource(const RowGrid& grid, std::size_t parts)
      : grid_(grid),
        length_(grid.length()),
        plain_(grid.along.size() == 1 && grid.along[0].strides.values == sizeof(K) &&
               !grid.big_endian),
        chunks_(parts) {}

  void move_to(const std::byte* first) { first_ = first; }
  std::size_t length() const { return length_; }
  std::size_t parts() const { return chunks_.size(); }

  /// Some values side by side: where they lie, or else in `room`.
  const void* read(std::size_t first, std::size_t count, K* room) const {
    if (plain_) return first_ + first * sizeof(K);
    const GridAxis& last = grid_.along.back();
    for (std::size_t done = 0; done < count;) {
      const std::size_t some = std::min(count - done, last.size - (first + done) % last.size);
      copy_plane({first_ + locate(grid_.along, first + done).values, 0, last.strides.values},
                 {reinterpret_cast<std::byte*>(room + done), 0, sizeof(K)}, 1, some, sizeof(K),
                 grid_.big_endian);
      done += some;
    }
    return room;
  }

  void pick(std::span<const std::size_t> places, K* to) const {
    const std::byte* const first = first_;
    if (plain_) {
      for (const std::size_t place : places) *to++ = read_item<K>(first + place * sizeof(K));
    } else {
      for (const std::size_t place : places) read(place, 1, to++);
    }
  }

  /// Calls visit(part, first, values, count) for each chunk. A part has a thread, and its chunks
  /// come in order, before those of the next part.
  template <class Visit>
  void for_chunks(const Visit& visit) {
    const std::size_t share = (length_ + parts() - 1) / parts();
    const auto run_part = [&](std::size_t part) {
      K* const room = plain_ ? nullptr : chunks_[part].reserve(chunk);
      const std::size_t end = std::min(length_, (part + 1) * share);
      for (std::size_t first = part * share; first < end; first += chunk) {
        const std::size_t count = std::min(chunk, end - first);
        visit(part, first, read(first, count, room), count);
      }
    };
    parts() == 1 ? run_part(0) : for_parts(parts(), run_part);
  }

 private:
  const RowGrid& grid_;
  const std::byte* first_ = nullptr;
  std::size_t length_;
  bool plain_;
  std::vector<GrowingBuffer<K>> chunks_;
};

}  // namespace weft
