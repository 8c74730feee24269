#include "engine/batch/grid.hpp"

#include <algorithm>
#include <cstdint>
#include <cstdlib>

#include "engine/model/row_job.hpp"

namespace weft {
namespace {

template <class K>
K with_bytes_swapped(K item) {
  const auto bits = static_cast<std::make_unsigned_t<K>>(item);
  if constexpr (sizeof(K) == 2) return static_cast<K>(__builtin_bswap16(bits));
  if constexpr (sizeof(K) == 4) return static_cast<K>(__builtin_bswap32(bits));
  if constexpr (sizeof(K) == 8) return static_cast<K>(__builtin_bswap64(bits));
  return item;
}

template <class K, bool Swap>
void copy_items(SourcePlane from, TargetPlane to, std::size_t rows, std::size_t items) {
  for (std::size_t row = 0; row < rows; ++row) {
#pragma GCC unroll 4
    for (std::size_t item = 0; item < items; ++item) {
      const K value = read_item<K>(from.at(row, item));
      write_item(to.at(row, item), Swap ? with_bytes_swapped(value) : value);
    }
  }
}

std::size_t elements_of(std::span<const GridAxis> axes) {
  std::size_t count = 1;
  for (const GridAxis& axis : axes) count *= axis.size;
  return count;
}

void simplify_axes(std::vector<GridAxis>& axes, bool keep_order) {
  std::erase_if(axes, [](const GridAxis& axis) { return axis.size == 1; });
  if (!keep_order && axes.size() > 1) {
    std::ranges::stable_sort(axes, std::greater{},
                             [](const GridAxis& axis) { return std::abs(axis.strides.values); });
  }
  for (std::size_t i = axes.size(); i-- > 1;) {
    const GridStrides outer = axes[i - 1].strides, inner = axes[i].strides;
    const std::ptrdiff_t size = as_stride(axes[i].size);
    if (outer.values != size * inner.values || outer.result != size * inner.result ||
        outer.mask != size * inner.mask)
      continue;
    axes[i - 1] = {axes[i - 1].size * axes[i].size, inner};
    axes.erase(axes.begin() + as_stride(i));
  }
  if (axes.empty()) axes.push_back({1, {}});
}

// Calls visit(place, done, rows) for each stretch of the rows that lies along the last axis.
template <class Visit>
void for_stretches(std::span<const GridAxis> across, std::size_t first, std::size_t count,
                   const Visit& visit) {
  const std::size_t size = across.back().size;
  for (std::size_t done = 0; done < count;) {
    const std::size_t rows = std::min(count - done, size - (first + done) % size);
    visit(locate(across, first + done), done, rows);
    done += rows;
  }
}

void gather_from(const RowGrid& grid, const std::byte* data, std::ptrdiff_t GridStrides::*which,
                 std::size_t first, std::size_t count, std::size_t bytes, bool swap,
                 TargetPlane to) {
  const GridAxis& last = grid.along.back();
  const std::size_t length = grid.length();
  for_stretches(grid.across, first, count,
                [&](GridStrides row, std::size_t done, std::size_t rows) {
                  for (std::size_t item = 0; item < length; item += last.size) {
                    copy_plane({data + row.*which + locate(grid.along, item).*which,
                                grid.across.back().strides.*which, last.strides.*which},
                               to.from(done, item), rows, last.size, bytes, swap);
                  }
                });
}

}  // namespace

GridStrides locate(std::span<const GridAxis> axes, std::size_t index) {
  GridStrides place;
  for (std::size_t i = axes.size(); i-- > 0 && index != 0;) {
    const std::ptrdiff_t steps = as_stride(i == 0 ? index : index % axes[i].size);
    index = i == 0 ? 0 : index / axes[i].size;
    place.values += steps * axes[i].strides.values;
    place.result += steps * axes[i].strides.result;
    place.mask += steps * axes[i].strides.mask;
  }
  return place;
}

void copy_plane(SourcePlane from, TargetPlane to, std::size_t rows, std::size_t items,
                std::size_t bytes, bool swap) {
  // The inner loop follows both sides through memory. Where they disagree it is the shorter one, so
  // that the cache lines which it crosses are still there for its next turn. It is never very
  // short.
  const bool from_down = std::abs(from.pitch) < std::abs(from.step);
  const bool to_down = std::abs(to.pitch) < std::abs(to.step);
  if (std::min(rows, items) < 4 ? rows > items : from_down == to_down ? from_down : rows < items) {
    std::swap(rows, items);
    std::swap(from.pitch, from.step);
    std::swap(to.pitch, to.step);
  }
  if (!swap && from.step == as_stride(bytes) && to.step == from.step && items >= 4) {
    for (std::size_t row = 0; row < rows; ++row)
      std::memcpy(to.at(row), from.at(row), items * bytes);
    return;
  }
  visit_width(bytes, [&]<class K>(K) {
    (swap ? copy_items<K, true> : copy_items<K, false>)(from, to, rows, items);
  });
}

RowGrid RowGrid::of(SourcePlane values, TargetPlane result, std::size_t rows, std::size_t length) {
  return {.values = values.data,
          .result = result.data,
          .across = {{rows, {values.pitch, result.pitch}}},
          .along = {{length, {values.step}}},
          .result_step = result.step};
}

void RowGrid::set_mask(SourcePlane marks) {
  mask = marks.data;
  across[0].strides.mask = marks.pitch;
  along[0].strides.mask = marks.step;
}

std::size_t RowGrid::rows() const { return elements_of(across); }
std::size_t RowGrid::length() const { return elements_of(along); }

void RowGrid::simplify(bool indexed) {
  simplify_axes(across, false);
  simplify_axes(along, indexed);
}

bool RowGrid::is_stack() const {
  return across.back().size > 1 &&
         (along.back().size == 1 ||
          std::abs(across.back().strides.values) <= std::abs(along.back().strides.values));
}

void RowGrid::gather(std::size_t first, std::size_t count, std::size_t bytes,
                     TargetPlane to) const {
  gather_from(*this, values, &GridStrides::values, first, count, bytes, big_endian, to);
}

void RowGrid::gather_mask(std::size_t first, std::size_t count, TargetPlane to) const {
  gather_from(*this, mask, &GridStrides::mask, first, count, 1, false, to);
}

void RowGrid::scatter(std::size_t first, std::size_t count, std::size_t results, std::size_t bytes,
                      SourcePlane from) const {
  for_stretches(across, first, count, [&](GridStrides row, std::size_t done, std::size_t stretch) {
    copy_plane(from.from(done), {result + row.result, across.back().strides.result, result_step},
               stretch, results, bytes, result_big_endian);
  });
}

}  // namespace weft
