// Rows of one length are copied together, done as a uniform array, and their results copied back.
#include <algorithm>
#include <unordered_map>

#include "engine/batch/batch.hpp"
#include "engine/batch/tasks.hpp"

namespace weft {
namespace {

// A stretch of rows must be long enough to fill the lanes for each length, and fit the cache.
constexpr std::size_t stretch_bytes = 1 << 20;

// The first row of each stretch, and the end. A row that is long by itself stands alone.
std::vector<std::size_t> cut_stretches(std::span<const std::size_t> offsets,
                                       std::size_t key_bytes) {
  std::vector<std::size_t> starts{0};
  for (std::size_t row = 1; row + 1 < offsets.size(); ++row) {
    if ((offsets[row + 1] - offsets[starts.back()]) * key_bytes > stretch_bytes ||
        row - starts.back() == stretch_bytes / 8)
      starts.push_back(row);
  }
  starts.push_back(offsets.size() - 1);
  return starts;
}

void copy_row(SourcePlane from, TargetPlane to, std::size_t items, std::size_t bytes, bool swap) {
  if (swap || from.step != to.step || to.step != as_stride(bytes))
    return copy_plane(from, to, 1, items, bytes, swap);
  std::copy_n(from.data, items * bytes, to.data);
}

}  // namespace

void Batch::run_ragged(const RowGrid& grid, std::span<const std::size_t> offsets) const {
  const std::size_t key = job_.type.bytes, item = job_.result_type().bytes;
  const GridStrides steps = grid.along[0].strides;
  const SourcePlane values{grid.values, 0, steps.values}, mask{grid.mask, 0, steps.mask};
  const TargetPlane result{grid.result, grid.across[0].strides.result, grid.result_step};
  const auto result_of = [&](std::size_t row) {
    return job_.gives_whole_row() ? result.from(0, offsets[row]) : result.from(row);
  };
  const BatchOptions alone{.threads = 1};

  const auto run_alone = [&](std::size_t row, const BatchOptions& options) {
    RowGrid one = grid;
    one.values = values.at(0, offsets[row]);
    one.mask = mask.at(0, offsets[row]);
    one.result = result_of(row).data;
    one.across = {{1, {}}};
    one.along[0].size = offsets[row + 1] - offsets[row];
    run_grid(one, options);
  };
  const auto run_together = [&](std::size_t length, std::span<const std::size_t> rows,
                                std::vector<std::byte>& memory) {
    const std::size_t results = job_.result_length(length);
    memory.resize(std::max(memory.size(), rows.size() * (length * (key + 1) + results * item)));
    const TargetPlane out = packed_rows(memory.data(), results, item);
    const TargetPlane in = packed_rows(out.at(rows.size()), length, key);
    const TargetPlane marks = packed_rows(in.at(rows.size()), length, 1);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      copy_row(values.from(0, offsets[rows[i]]), in.from(i), length, key, grid.big_endian);
      if (grid.mask != nullptr)
        copy_row(mask.from(0, offsets[rows[i]]), marks.from(i), length, 1, false);
    }
    RowGrid packed = RowGrid::of(in, out, rows.size(), length);
    if (grid.mask != nullptr) packed.set_mask(marks);
    run_grid(packed, alone);
    for (std::size_t i = 0; i < rows.size(); ++i)
      copy_row(out.from(i), result_of(rows[i]), results, item, grid.result_big_endian);
  };

  const std::int64_t no_index = -1;
  const std::array<std::size_t, 4> ends{0, offsets.front(), offsets.back(), grid.length()};
  for (std::size_t i = 0; i < ends.size() && job_.gives_whole_row() && grid.result != grid.values;
       i += 2) {
    const bool indexed = job_.gives_indices();
    copy_plane(indexed ? SourcePlane{reinterpret_cast<const std::byte*>(&no_index), 0, 0}
                       : values.from(0, ends[i]),
               result.from(0, ends[i]), 1, ends[i + 1] - ends[i], item,
               grid.big_endian != grid.result_big_endian);
  }
  if (offsets.size() == 2) return run_alone(0, options_);
  const std::vector<std::size_t> starts = cut_stretches(offsets, key);
  for_ranges(starts.size() - 1, 1, options_.threads, options_.on_progress, [&] {
    return [&, memory = std::vector<std::byte>()](std::size_t stretch, std::size_t) mutable {
      std::unordered_map<std::size_t, std::vector<std::size_t>> by_length;
      for (std::size_t row = starts[stretch]; row < starts[stretch + 1]; ++row)
        by_length[offsets[row + 1] - offsets[row]].push_back(row);
      for (const auto& [length, rows] : by_length)
        rows.size() == 1 ? run_alone(rows[0], alone) : run_together(length, rows, memory);
    };
  });
}

}  // namespace weft
