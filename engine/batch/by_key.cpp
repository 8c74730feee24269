// A key-value sort is a stable argsort, and then two gathers.
#include <cstring>

#include "engine/batch/batch.hpp"
#include "engine/batch/strategies.hpp"
#include "engine/batch/tasks.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/integers.hpp"

namespace weft {
namespace {

// `Bytes` is the item's size where that is known when compiling, else 0.
template <std::size_t Bytes>
void gather(std::byte* items, std::size_t bytes, std::span<const std::int64_t> sources,
            std::vector<std::byte>& before) {
  const std::size_t size = Bytes != 0 ? Bytes : bytes;
  before.assign(items, items + sources.size() * size);
  for (const std::int64_t source : sources) {
    std::memcpy(items, &before[static_cast<std::size_t>(source) * size], size);
    items += size;
  }
}

void permute(std::byte* items, std::size_t bytes, std::span<const std::int64_t> sources,
             std::vector<std::byte>& before) {
  (bytes == 4   ? gather<4>
   : bytes == 8 ? gather<8>
   : bytes == 2 ? gather<2>
   : bytes == 1 ? gather<1>
                : gather<0>)(items, bytes, sources, before);
}

}  // namespace

void detail::sort_by_key(KeyType type, std::span<std::byte> keys, std::span<std::byte> values,
                         std::size_t value_bytes, const Rows& rows, const BatchOptions& options) {
  BatchOptions alone = options;
  alone.threads = 1;
  alone.on_progress = {};
  const Batch batch(RowJob(Operation::argsort, 0, type, options), alone);
  const std::size_t count = batch.result_count(keys.size() / type.bytes, rows);
  if (values.size() != count * value_bytes)
    fail("there are {} keys, but {} values", count, values.size() / value_bytes);
  if (count == 0) return;

  // A unit is a ragged row, or a slab of `stride` interleaved rows.
  const bool ragged = !rows.offsets.empty();
  const std::size_t stride = ragged ? 1 : rows.stride;
  const std::size_t units = ragged ? rows.offsets.size() - 1 : count / rows.length / stride;
  const auto start = [&](std::size_t unit) {
    return ragged ? rows.offsets[unit] : unit * rows.length * stride;
  };
  const std::size_t grain =
      ceil_div(task_bytes / 4, ceil_div(count, std::max<std::size_t>(units, 1)));
  for_ranges(units, grain, options.threads, options.on_progress, [&] {
    return [&, sources = std::vector<std::int64_t>(), before = std::vector<std::byte>()](
               std::size_t begin, std::size_t end) mutable {
      const std::size_t first = start(begin);
      std::vector<std::size_t> offsets;
      for (std::size_t unit = begin; unit <= end && ragged; ++unit)
        offsets.push_back(start(unit) - first);
      sources.resize(start(end) - first);
      batch.run(keys.subspan(first * type.bytes, sources.size() * type.bytes),
                ragged ? Rows::ragged(offsets) : rows, std::as_writable_bytes(std::span(sources)));
      for (std::size_t unit = begin; unit < end; ++unit) {
        const std::size_t base = start(unit) - first;
        for (std::size_t at = base, column = 0, stop = start(unit + 1) - first; at < stop; ++at) {
          sources[at] = static_cast<std::int64_t>(
              base + static_cast<std::size_t>(sources[at]) * stride + column);
          if (++column == stride) column = 0;
        }
      }
      permute(keys.data() + first * type.bytes, type.bytes, sources, before);
      permute(values.data() + first * value_bytes, value_bytes, sources, before);
    };
  });
}

}  // namespace weft
