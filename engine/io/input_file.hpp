#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>

namespace weft {

class Gunzip;

/// A file, or standard input for "-". Errors name the file.
class InputFile {
 public:
  explicit InputFile(const std::string& path);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile();

  const std::string& name() const { return name_; }
  /// The bytes still to be read; nothing for a pipe.
  std::optional<std::uint64_t> remaining() const;

  /// If the rest is gzipped, it reads as what it holds from here on, and like a pipe.
  void unpack_if_gzipped();
  /// Fills `buffer` unless the file ends first. Returns the bytes read.
  std::size_t read(std::span<char> buffer);
  /// Up to `count` of the next bytes, which stay to be read.
  std::string_view peek(std::size_t count);
  /// All the rest. Throws if that is more than `limit` bytes.
  std::string read_all(std::uint64_t limit);
  /// Moves the rest of a pipe into a temporary file.
  void make_seekable();
  /// Reads at `offset` bytes past the current place, without moving it. Not for pipes.
  void read_at(std::uint64_t offset, std::span<char> buffer) const;

 private:
  std::size_t read_unbuffered(std::span<char> buffer);
  std::size_t read_stored(std::span<char> buffer);

  std::string name_;
  int descriptor_ = 0;
  std::string peeked_;
  std::unique_ptr<Gunzip> gunzip_;
};

}  // namespace weft
