#include "engine/batch/files/parts.hpp"
#include "engine/support/fail.hpp"

namespace weft {
namespace {

NpyHeader raw_header(const FileJob& job, InputFile& file) {
  if (!job.table.type) fail("--row-length is for raw binary, which also needs --dtype");
  const KeyType type = *job.table.type;
  const std::uint64_t bytes = file.remaining().value();
  const std::size_t length = job.row_length.value();
  if (length == 0 || bytes % type.bytes != 0 || bytes / type.bytes % length != 0) {
    fail("{}: its {} bytes are no whole number of rows of {} {} values", file.name(), bytes, length,
         name(type));
  }
  return {
      .kind = type.kind, .item_bytes = type.bytes, .shape = {bytes / type.bytes / length, length}};
}

void refuse_columns(const FileJob& job) {
  if (!job.table.columns.empty()) fail("{}: --columns is only for text", job.input);
}

}  // namespace

std::size_t axis_of(const FileJob& job, const NpyHeader& header) {
  const auto dimensions = static_cast<std::int64_t>(header.shape.size());
  if (job.axis < -dimensions || job.axis >= dimensions) {
    fail("{}: axis {} does not exist: the array has {} dimensions", job.input, job.axis,
         dimensions);
  }
  return static_cast<std::size_t>(job.axis < 0 ? job.axis + dimensions : job.axis);
}

Rows rows_along(const NpyHeader& header, std::size_t axis) {
  Rows rows(header.shape[axis]);
  for (std::size_t other = 0; other < header.shape.size(); ++other) {
    if (header.fortran_order ? other < axis : other > axis) rows.stride *= header.shape[other];
  }
  return rows;
}

Batch batch_for(const FileJob& job, KeyType type) {
  BatchOptions options = job.options;
  options.on_progress = {};
  RowJob rows(job.operation, job.parameter, type, options);
  rows.ranks = job.ranks;
  rows.shares = job.shares;
  rows.method = job.method;
  return {rows, options};
}

NpyHeader with_result_type(NpyHeader header, const RowJob& job) {
  header.big_endian = false;
  if (job.result_type() == job.type && !job.gives_indices()) return header;
  header.kind = job.result_type().kind;
  header.item_bytes = job.result_type().bytes;
  header.unit.clear();
  return header;
}

NpyHeader read_binary_header(const FileJob& job, InputFile& file) {
  refuse_columns(job);
  const bool npy = is_npy(file);
  if (npy && (job.row_length || job.table.type)) {
    fail("{}: a .npy file states its own type and shape: drop --dtype and --row-length",
         file.name());
  }
  file.make_seekable();
  return npy ? read_npy_header(file) : raw_header(job, file);
}

void run_on_file(const FileJob& job) {
  if (job.offsets || job.values) {
    refuse_columns(job);
    if (job.frames.size() > 1) fail("--offsets and --values take one file, not a stack");
    return run_with_companions(job);
  }
  if (job.frames.size() > 1) return run_on_stack(job);
  InputFile file(job.input);
  const bool npy = is_npy(file);
  if (!npy && !job.row_length) return run_on_table(job, file);
  const NpyHeader header = read_binary_header(job, file);
  const ArrayFormat format = output_format(job.output, {npy ? ArrayFormat::npy : ArrayFormat::raw});
  if (!header.fortran_order || format.kind == ArrayFormat::npy) {
    const ItemReader read = [&](std::uint64_t offset, std::span<std::byte> items) {
      read_items(file, header, items, offset);
    };
    return stream_array(job, read, header, format);
  }
  // Only .npy can hold Fortran order.
  std::vector<std::byte> items(header.data_bytes());
  read_items(file, header, items);
  NpyHeader plain = header;
  plain.fortran_order = false;
  run_on_array(job, plain, in_c_order(header, items), format);
}

}  // namespace weft
