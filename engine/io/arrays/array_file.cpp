#include "engine/io/arrays/array_file.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <cstring>

#include "engine/model/numbers.hpp"
#include "engine/support/fail.hpp"

namespace weft {

ArrayFormat output_format(const std::string& path, ArrayFormat input) {
  if (path.ends_with(".npy")) return {ArrayFormat::npy};
  if (path.ends_with(".bin") || path.ends_with(".raw")) return {ArrayFormat::raw};
  if (path.ends_with(".csv")) return {ArrayFormat::text, ','};
  if (path.ends_with(".tsv")) return {ArrayFormat::text, '\t'};
  if (path.ends_with(".txt")) return {ArrayFormat::text, ' '};
  return {input.kind, input.separator == ';' || input.separator == '|' ? ',' : input.separator};
}

KeyType key_type_of(const NpyHeader& header) {
  return {header.kind == 'b' ? 'u' : header.kind == 'M' ? 'm' : header.kind, header.item_bytes};
}

void allow_open_files(std::size_t count) {
  if (rlimit files{}; getrlimit(RLIMIT_NOFILE, &files) == 0 && files.rlim_cur < count + 16) {
    files.rlim_cur = std::min<rlim_t>(files.rlim_max, count + 16);
    setrlimit(RLIMIT_NOFILE, &files);
  }
}

void read_items(InputFile& file, const NpyHeader& header, std::span<std::byte> items,
                std::optional<std::uint64_t> offset) {
  const std::span bytes(reinterpret_cast<char*>(items.data()), items.size());
  if (offset) {
    file.read_at(*offset, bytes);
  } else if (file.read(bytes) != bytes.size()) {
    fail("{}: the file is cut short", file.name());
  }
  // Any byte but 0 is true.
  for (std::size_t at = 0; header.kind == 'b' && at < bytes.size(); ++at)
    bytes[at] = bytes[at] != 0 ? 1 : 0;
  for (std::size_t at = 0; header.big_endian && at < bytes.size(); at += header.item_bytes) {
    std::ranges::reverse(bytes.subspan(at, header.item_bytes));
  }
}

std::vector<std::byte> in_c_order(const NpyHeader& header, std::span<const std::byte> items) {
  std::vector<std::byte> result(items.size());
  for (std::size_t from = 0; from * header.item_bytes < items.size(); ++from) {
    std::size_t to = 0;
    std::size_t rest = from;
    for (const std::size_t length : header.shape) {
      to = to * length + rest % length;
      rest /= length;
    }
    std::memcpy(&result[to * header.item_bytes], &items[from * header.item_bytes],
                header.item_bytes);
  }
  return result;
}

LoadedArray::LoadedArray(const std::string& path) {
  InputFile file(path);
  file.make_seekable();
  header = read_npy_header(file);
  items.resize(header.data_bytes());
  read_items(file, header, items);
  if (header.fortran_order) items = in_c_order(header, items);
  header.fortran_order = header.big_endian = false;
}

ArrayWriter::ArrayWriter(const std::string& path, ArrayFormat format, NpyHeader header)
    : file_(path), format_(format), header_(std::move(header)) {
  if (format.kind == ArrayFormat::text && header_.shape.size() > 2) {
    fail("{}: text cannot hold {} dimensions: write a .npy file", path, header_.shape.size());
  }
  if (format.kind == ArrayFormat::text && key_type_of(header_) == time_keys)
    fail("{}: text cannot hold times: write a .npy file", path);
  if (format.kind != ArrayFormat::npy) return;
  const std::string bytes = npy_header_bytes(header_);
  file_.write(bytes);
  start_ = bytes.size();
}

void ArrayWriter::write(std::span<const std::byte> items) {
  if (format_.kind != ArrayFormat::text)
    return file_.write({reinterpret_cast<const char*>(items.data()), items.size()});
  const std::size_t columns = header_.shape.empty() ? 1 : header_.shape.back();
  const auto write_all = [&]<class T>(T) {
    for (const T value :
         std::span(reinterpret_cast<const T*>(items.data()), items.size() / sizeof(T))) {
      if constexpr (std::is_same_v<T, Float16>) {
        text_.number(value.value());
      } else {
        text_.number(value);
      }
      if (++column_ == columns) column_ = 0;
      text_.put(column_ == 0 ? "\n" : std::string_view(&format_.separator, 1));
    }
  };
  const KeyType type = key_type_of(header_);
  type == KeyType{'f', 2} ? write_all(Float16{}) : visit_type(type, write_all);
}

void ArrayWriter::commit() {
  text_.flush();
  file_.commit();
}

}  // namespace weft
