#include "engine/batch/files/parts.hpp"
#include "engine/support/integers.hpp"

#include <algorithm>

namespace weft {
namespace {

constexpr std::size_t part_bytes = 4 << 20;

NpyHeader result_header(const FileJob& job, const Batch& batch, const NpyHeader& header,
                        ArrayFormat format) {
  const RowJob& rows = batch.job();
  NpyHeader result = with_result_type(header, rows);
  const std::size_t axis = axis_of(job, header);
  result.shape[axis] = rows.result_length(header.shape[axis]);
  batch.check_length(header.shape[axis]);
  // In text, each row's one result stays on its own line.
  const bool as_column = format.kind == ArrayFormat::text && header.shape.size() == 2;
  if (!rows.keeps_axis() && !as_column)
    result.shape.erase(result.shape.begin() + static_cast<std::ptrdiff_t>(axis));
  return result;
}

class Streamer {
 public:
  Streamer(const FileJob& job, const ItemReader& read, const NpyHeader& header, ArrayFormat format)
      : job_(job),
        read_(read),
        header_(header),
        batch_(batch_for(job, key_type_of(header))),
        rows_(rows_along(header, axis_of(job, header))),
        results_(batch_.job().result_length(rows_.length)),
        shape_(result_header(job, batch_, header, format)),
        writer_(job.output, format, shape_) {}

  void run() {
    const std::uint64_t count = shape_.data_bytes() / shape_.item_bytes;
    const std::uint64_t slabs = count == 0 ? 0 : count / results_ / rows_.stride;
    const std::uint64_t row_bytes = std::max<std::size_t>(rows_.length, 1) * header_.item_bytes;
    // A slab that is too large is done some columns at a time, if the results can be put in place.
    const bool by_columns = row_bytes * rows_.stride > part_bytes && rows_.stride > 1 &&
                            (results_ == 1 || writer_.can_seek());
    const std::uint64_t slabs_at_once =
        by_columns || count == 0 ? 1 : ceil_div(part_bytes, row_bytes * rows_.stride);
    const std::uint64_t columns_at_once =
        by_columns ? round_up(ceil_div(4 * part_bytes, row_bytes), 64) : rows_.stride;
    for (std::uint64_t slab = 0; slab < slabs; slab += slabs_at_once) {
      for (std::uint64_t column = 0; column < rows_.stride; column += columns_at_once) {
        if (job_.options.on_progress) {
          job_.options.on_progress(static_cast<double>(slab * rows_.stride + column) /
                                   static_cast<double>(slabs * rows_.stride));
        }
        run_part(slab, std::min(slabs_at_once, slabs - slab), column,
                 std::min(columns_at_once, rows_.stride - column));
      }
    }
    writer_.commit();
  }

 private:
  void run_part(std::uint64_t slab, std::size_t slabs, std::uint64_t column, std::size_t columns) {
    const bool whole = columns == rows_.stride;
    const bool in_place = job_.operation == Operation::sort;
    values_.resize(slabs * rows_.length * columns * header_.item_bytes);
    if (!in_place) result_.resize(slabs * results_ * columns * shape_.item_bytes);
    const std::span<std::byte> result = in_place ? values_ : result_;

    const std::size_t reads = whole ? 1 : rows_.length;
    for (std::size_t i = 0; i < reads; ++i) {
      read_(((slab * rows_.length + i) * rows_.stride + column) * header_.item_bytes,
            std::span(values_).subspan(i * (values_.size() / reads), values_.size() / reads));
    }
    batch_.run(values_, {rows_.length, columns}, result);
    const std::size_t writes = whole ? 1 : results_;
    for (std::size_t i = 0; i < writes; ++i) {
      if (writes > 1) writer_.seek((slab * results_ + i) * rows_.stride + column);
      writer_.write(result.subspan(i * (result.size() / writes), result.size() / writes));
    }
  }

  const FileJob& job_;
  const ItemReader& read_;
  const NpyHeader& header_;
  const Batch batch_;
  const Rows rows_;
  const std::size_t results_;
  const NpyHeader shape_;
  ArrayWriter writer_;
  std::vector<std::byte> values_, result_;
};

}  // namespace

void stream_array(const FileJob& job, const ItemReader& read, const NpyHeader& header,
                  ArrayFormat format) {
  Streamer(job, read, header, format).run();
}

void run_on_array(const FileJob& job, const NpyHeader& header, std::span<const std::byte> items,
                  ArrayFormat format) {
  const Batch batch = batch_for(job, key_type_of(header));
  const Rows rows = rows_along(header, axis_of(job, header));
  const NpyHeader shape = result_header(job, batch, header, format);
  std::vector<std::byte> result(shape.data_bytes());
  batch.run(items, rows, result);
  ArrayWriter writer(job.output, format, shape);
  writer.write(result);
  writer.commit();
}

}  // namespace weft
