// gzip, by zlib, in pieces: a file is never held whole in its packed form.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>

struct z_stream_s;

namespace weft {

inline constexpr std::string_view gzip_magic = "\x1f\x8b";

/// Unpacks one member after another, and holds each to its checksum and length.
class Gunzip {
 public:
  /// Fills its buffer unless the file ends first, and returns the bytes read.
  using Read = std::function<std::size_t(std::span<char>)>;

  /// Errors give `name`. The file starts with `start`, and `read` gives the rest.
  Gunzip(std::string name, std::string start, Read read);
  Gunzip(const Gunzip&) = delete;
  Gunzip& operator=(const Gunzip&) = delete;
  ~Gunzip();

  /// Like a Read, of the unpacked bytes.
  std::size_t read(std::span<char> buffer);

 private:
  std::string name_;
  std::string packed_;
  Read read_;
  std::unique_ptr<z_stream_s> stream_;
  bool in_member_ = false;
};

class Gzip {
 public:
  Gzip();
  Gzip(const Gzip&) = delete;
  Gzip& operator=(const Gzip&) = delete;
  ~Gzip();

  /// The next packed bytes.
  std::string pack(std::string_view bytes, bool is_last);

 private:
  std::unique_ptr<z_stream_s> stream_;
};

}  // namespace weft
