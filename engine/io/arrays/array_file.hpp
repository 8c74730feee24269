// Arrays as .npy, raw binary or text, a part at a time.
#pragma once

#include <optional>

#include "engine/io/arrays/npy.hpp"
#include "engine/io/printer.hpp"
#include "engine/model/row_job.hpp"

namespace weft {

struct ArrayFormat {
  enum Kind { npy, raw, text };
  Kind kind;
  char separator = ',';
};

/// By the path's ending: .npy, .csv, .tsv, .txt, .bin or .raw. Otherwise as the input.
ArrayFormat output_format(const std::string& path, ArrayFormat input);

/// Booleans are sorted as uint8.
KeyType key_type_of(const NpyHeader& header);

/// Raises the limit on open files, whose usual 1024 is fewer than people stack or vote among.
void allow_open_files(std::size_t count);

/// Reads items at `offset` bytes past the file's place, or else next, into the machine's byte
/// order.
void read_items(InputFile& file, const NpyHeader& header, std::span<std::byte> items,
                std::optional<std::uint64_t> offset = {});

/// The items of a Fortran-order array in C order.
std::vector<std::byte> in_c_order(const NpyHeader& header, std::span<const std::byte> items);

/// A whole .npy file, in C order.
struct LoadedArray {
  explicit LoadedArray(const std::string& path);

  NpyHeader header;
  std::vector<std::byte> items;
};

class ArrayWriter {
 public:
  /// `header` gives the type, the shape and the order. Text must be in C order, with at most two
  /// dimensions; the last is a line.
  ArrayWriter(const std::string& path, ArrayFormat format, NpyHeader header);

  void write(std::span<const std::byte> items);
  bool can_seek() const { return format_.kind != ArrayFormat::text && file_.is_file(); }
  void seek(std::uint64_t item) { file_.seek(start_ + item * header_.item_bytes); }
  void commit();

 private:
  OutputFile file_;
  Printer text_{file_};
  ArrayFormat format_;
  NpyHeader header_;
  std::uint64_t start_ = 0;
  std::size_t column_ = 0;
};

}  // namespace weft
