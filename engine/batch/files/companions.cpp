#include "engine/batch/files/parts.hpp"

#include <filesystem>

namespace weft {
namespace {

std::filesystem::path resolved(const std::string& path) {
  std::error_code ignored;  // the writer reports it
  return std::filesystem::weakly_canonical(std::filesystem::absolute(path, ignored), ignored);
}

std::vector<std::size_t> load_offsets(const std::string& path) {
  const LoadedArray array(path);
  const KeyType type = key_type_of(array.header);
  if (array.header.shape.size() != 1 || array.items.empty() || has_nan(type) ||
      array.header.kind == 'b')
    fail("{}: offsets are a 1-D array of integers", path);
  return visit_type(type, [&]<class T>(T) {
    const T* first = reinterpret_cast<const T*>(array.items.data());
    return std::vector<std::size_t>(first, first + array.header.shape[0]);
  });
}

}  // namespace

void run_with_companions(const FileJob& job) {
  LoadedArray keys(job.input);
  const KeyType type = key_type_of(keys.header);
  const std::vector<std::size_t> offsets =
      job.offsets ? load_offsets(*job.offsets) : std::vector<std::size_t>();
  if (job.offsets && keys.header.shape.size() != 1)
    fail("{}: with offsets, the array must have 1 dimension", job.input);
  const Rows rows =
      job.offsets ? Rows::ragged(offsets) : rows_along(keys.header, axis_of(job, keys.header));
  const ArrayFormat format = output_format(job.output, {ArrayFormat::npy});

  if (job.values) {
    const auto& [from, to] = *job.values;
    LoadedArray values(from);
    if (values.header.shape != keys.header.shape)
      fail("{} and {} must have the same shape", job.input, from);
    if (resolved(to) == resolved(job.output))
      fail("the keys and the values cannot both go to {}", to);
    detail::sort_by_key(type, keys.items, values.items, values.header.item_bytes, rows,
                        job.options);
    ArrayWriter keys_writer(job.output, format, keys.header);
    ArrayWriter values_writer(to, output_format(to, {ArrayFormat::npy}), values.header);
    keys_writer.write(keys.items);
    values_writer.write(values.items);
    keys_writer.commit();
    return values_writer.commit();
  }

  const Batch batch = batch_for(job, type);
  NpyHeader shape = with_result_type(keys.header, batch.job());
  shape.shape = {batch.result_count(keys.header.shape[0], rows)};
  if (batch.job().keeps_axis() && !batch.job().gives_whole_row())
    shape.shape = {offsets.size() - 1, batch.job().result_length(0)};
  std::vector<std::byte> result(shape.data_bytes());
  batch.run(keys.items, rows, result);
  ArrayWriter writer(job.output, format, shape);
  writer.write(result);
  writer.commit();
}

}  // namespace weft
