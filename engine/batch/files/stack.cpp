// Several files as one array, whose first axis leads from file to file. Frames in C order are read
// a part at a time, like one file; text and Fortran order are held in memory.
#include <algorithm>
#include <deque>

#include "engine/batch/files/parts.hpp"
#include "engine/support/text.hpp"

namespace weft {
namespace {

std::string described(const NpyHeader& header, const std::string& file) {
  const std::string type = header.kind == 'b'   ? "bool"
                           : header.kind == 'm' ? "timedelta64"
                           : header.kind == 'M' ? "datetime64"
                                                : name(key_type_of(header));
  return fmt::format("{} is {}{} of the shape ({})", file, type, header.unit,
                     join(decimals(header.shape), ", "));
}

NpyHeader stack_header(const FileJob& job, const std::vector<NpyHeader>& frames) {
  NpyHeader stack = frames[0];
  for (std::size_t i = 1; i < frames.size(); ++i) {
    if (frames[i].kind != stack.kind || frames[i].item_bytes != stack.item_bytes ||
        frames[i].unit != stack.unit || frames[i].shape != stack.shape) {
      fail("the frames of a stack must be alike, but {}, and {}", described(stack, job.frames[0]),
           described(frames[i], job.frames[i]));
    }
  }
  stack.shape.insert(stack.shape.begin(), frames.size());
  stack.big_endian = stack.fortran_order = false;
  return stack;
}

void check_labels(const Table& first, const Table& other, const std::string& file) {
  if (first.labels.empty() || other.labels.empty() || first.labels == other.labels) return;
  const auto at = static_cast<std::size_t>(std::ranges::mismatch(first.labels, other.labels).in2 -
                                           other.labels.begin());
  fail(
      "{}:{}: this row's label is not that of the first frame's: put the rows in the same order",
      file,
      other.lines[std::min(at * other.lines.size() / other.labels.size(), other.lines.size() - 1)]);
}

void run_on_text_frames(const FileJob& job, std::deque<InputFile>& files) {
  std::vector<Table> tables;
  char separator = ',';
  for (InputFile& file : files) {
    TableReader reader(file, job.table);
    if (tables.empty()) separator = reader.separator();
    tables.push_back(reader.all());
  }
  const bool mixed =
      std::ranges::any_of(tables, [&](const Table& table) { return table.type != tables[0].type; });
  std::vector<NpyHeader> headers;
  std::vector<std::byte> items;
  for (std::size_t i = 0; i < tables.size(); ++i) {
    if (mixed && !convert_table(tables[i], {'f', 8}))
      fail("{} cannot share a type with the other frames without rounding an integer",
           job.frames[i]);
    headers.push_back(header_of(tables[i], files[i].name()));
    items.insert(items.end(), tables[i].values.begin(), tables[i].values.end());
    tables[i].values = {};
  }
  const NpyHeader stack = stack_header(job, headers);
  for (std::size_t i = 1; i < tables.size(); ++i) check_labels(tables[0], tables[i], job.frames[i]);
  const ArrayFormat format = output_format(job.output, {ArrayFormat::text, separator});
  const Table& first = tables[0];
  if (first.labels.empty() || format.kind != ArrayFormat::text || axis_of(job, stack) != 0)
    return run_on_array(job, stack, items, format);

  // The result is one frame, or several in turn, with the rows' labels.
  const Batch batch = batch_for(job, key_type_of(stack));
  const std::size_t frames = batch.job().result_length(tables.size());
  const KeyType type = batch.job().result_type();
  const std::size_t frame_bytes = first.offsets.back() * type.bytes;
  std::vector<std::byte> result(frames * frame_bytes);
  batch.run(items, rows_along(stack, 0), result);
  OutputFile output(job.output);
  Printer out(output);
  for (std::size_t frame = 0; frame < frames; ++frame)
    write_table(out, type, &result[frame * frame_bytes], first.offsets, first.labels,
                format.separator);
  out.flush();
  output.commit();
}

}  // namespace

void run_on_stack(const FileJob& job) {
  allow_open_files(job.frames.size());
  std::deque<InputFile> files(job.frames.begin(), job.frames.end());
  const bool npy = is_npy(files[0]);
  for (InputFile& file : files) {
    if (is_npy(file) != npy)
      fail("of {} and {}, only one is a .npy file", files[0].name(), file.name());
  }
  if (!npy && !job.row_length) return run_on_text_frames(job, files);

  std::vector<NpyHeader> headers;
  headers.reserve(files.size());
  for (InputFile& file : files) headers.push_back(read_binary_header(job, file));
  const NpyHeader stack = stack_header(job, headers);
  const ArrayFormat format = output_format(job.output, {npy ? ArrayFormat::npy : ArrayFormat::raw});
  const std::uint64_t frame_bytes = headers[0].data_bytes();
  const ItemReader read = [&](std::uint64_t offset, std::span<std::byte> items) {
    while (!items.empty()) {
      const std::size_t frame = offset / frame_bytes;
      const std::size_t bytes = std::min(items.size(), frame_bytes - offset % frame_bytes);
      read_items(files[frame], headers[frame], items.first(bytes), offset % frame_bytes);
      items = items.subspan(bytes);
      offset += bytes;
    }
  };
  if (std::ranges::none_of(headers, &NpyHeader::fortran_order))
    return stream_array(job, read, stack, format);
  std::vector<std::byte> items(stack.data_bytes());
  read(0, items);
  for (std::size_t i = 0; i < headers.size(); ++i) {
    const std::span frame = std::span(items).subspan(i * frame_bytes, frame_bytes);
    if (headers[i].fortran_order) std::ranges::copy(in_c_order(headers[i], frame), frame.begin());
  }
  run_on_array(job, stack, items, format);
}

}  // namespace weft
