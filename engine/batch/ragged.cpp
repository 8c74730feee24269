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

}  // namespace

void Batch::run_ragged(const std::byte* values, std::span<const std::size_t> offsets,
                       std::byte* result) const {
  const std::size_t key_bytes = job_.type.bytes;
  const std::size_t result_bytes = job_.result_type().bytes;
  const bool as_long_as_rows =
      job_.operation == Operation::sort || job_.operation == Operation::argsort;
  const auto row_at = [&](std::size_t row) { return values + offsets[row] * key_bytes; };
  const auto result_at = [&](std::size_t row) {
    return result + (as_long_as_rows ? offsets[row] : row * job_.result_length(0)) * result_bytes;
  };
  const BatchOptions alone{.threads = 1};

  const std::vector<std::size_t> starts = cut_stretches(offsets, key_bytes);
  for_ranges(starts.size() - 1, 1, options_.threads, options_.on_progress, [&] {
    return [&, in = std::vector<std::byte>(), out = std::vector<std::byte>()](std::size_t stretch,
                                                                              std::size_t) mutable {
      std::unordered_map<std::size_t, std::vector<std::size_t>> by_length;
      for (std::size_t row = starts[stretch]; row < starts[stretch + 1]; ++row)
        by_length[offsets[row + 1] - offsets[row]].push_back(row);
      for (const auto& [length, rows] : by_length) {
        if (rows.size() == 1) {
          run_uniform(row_at(rows[0]), result_at(rows[0]), {1, length, 1}, alone);
          continue;
        }
        const std::size_t row_size = length * key_bytes;
        const std::size_t result_size = job_.result_length(length) * result_bytes;
        in.resize(std::max(in.size(), rows.size() * row_size));
        out.resize(std::max(out.size(), rows.size() * result_size));
        for (std::size_t i = 0; i < rows.size(); ++i)
          std::copy_n(row_at(rows[i]), row_size, in.data() + i * row_size);
        run_uniform(in.data(), out.data(), {rows.size(), length, 1}, alone);
        for (std::size_t i = 0; i < rows.size(); ++i)
          std::copy_n(out.data() + i * result_size, result_size, result_at(rows[i]));
      }
    };
  });
}

}  // namespace weft
