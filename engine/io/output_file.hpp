#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace weft {

class Gzip;

/// A file that appears whole or not at all: without `commit`, whatever was at the path stays.
/// Standard output ("-"), /dev/fd/N, pipes and devices are written directly. Errors name the file.
class OutputFile {
 public:
  explicit OutputFile(const std::string& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  /// All that is written is gzipped. Not together with `seek`.
  void pack();
  void write(std::string_view bytes);
  /// Whether `seek` works.
  bool is_file() const { return !target_.empty(); }
  void seek(std::uint64_t offset);
  void commit();

 private:
  [[noreturn]] void fail_to(std::string_view action) const;
  void open_beside_target();
  bool link_temporary();
  void copy_into_target();

  std::string name_;
  std::string target_;     // empty where the file is written directly
  std::string temporary_;  // beside target_
  bool named_ = false;     // whether temporary_ exists
  bool replaces_ = false;
  bool copies_ = false;  // into the old file, instead of renaming
  int descriptor_ = -1;
  std::unique_ptr<Gzip> gzip_;
};

}  // namespace weft
