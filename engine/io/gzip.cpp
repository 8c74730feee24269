#include "engine/io/gzip.hpp"

#include <zlib.h>

#include <algorithm>
#include <new>

#include "engine/support/fail.hpp"

namespace weft {
namespace {

constexpr int gzip_window_bits = 16 + MAX_WBITS;
// zlib counts in 32 bits.
constexpr std::size_t gzip_piece = 1 << 16;

Bytef* zlib_bytes(const char* bytes) { return reinterpret_cast<Bytef*>(const_cast<char*>(bytes)); }

}  // namespace

Gunzip::Gunzip(std::string name, std::string start, Read read)
    : name_(std::move(name)),
      packed_(std::move(start)),
      read_(std::move(read)),
      stream_(std::make_unique<z_stream>()) {
  if (inflateInit2(stream_.get(), gzip_window_bits) != Z_OK) throw std::bad_alloc();
  stream_->next_in = zlib_bytes(packed_.data());
  stream_->avail_in = static_cast<uInt>(packed_.size());
}

Gunzip::~Gunzip() { inflateEnd(stream_.get()); }

std::size_t Gunzip::read(std::span<char> buffer) {
  z_stream& stream = *stream_;
  std::size_t filled = 0;
  while (filled < buffer.size()) {
    if (stream.avail_in == 0) {
      packed_.resize(gzip_piece);
      stream.next_in = zlib_bytes(packed_.data());
      stream.avail_in = static_cast<uInt>(read_(packed_));
      if (stream.avail_in == 0 && in_member_) fail("{}: the gzip data is cut short", name_);
      if (stream.avail_in == 0) break;
    }
    // Zeros may pad a member to a whole block.
    if (!in_member_ && *stream.next_in == 0) {
      ++stream.next_in;
      --stream.avail_in;
      continue;
    }
    const std::size_t room = std::min(gzip_piece, buffer.size() - filled);
    stream.next_out = zlib_bytes(buffer.data() + filled);
    stream.avail_out = static_cast<uInt>(room);
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status != Z_OK && status != Z_STREAM_END)
      fail("{}: the gzip data is damaged: {}", name_, stream.msg ? stream.msg : zError(status));
    filled += room - stream.avail_out;
    in_member_ = status == Z_OK;
    if (!in_member_) inflateReset(&stream);
  }
  return filled;
}

Gzip::Gzip() : stream_(std::make_unique<z_stream>()) {
  constexpr int memory_level = 8;
  if (deflateInit2(stream_.get(), Z_DEFAULT_COMPRESSION, Z_DEFLATED, gzip_window_bits, memory_level,
                   Z_DEFAULT_STRATEGY) != Z_OK)
    throw std::bad_alloc();
}

Gzip::~Gzip() { deflateEnd(stream_.get()); }

std::string Gzip::pack(std::string_view bytes, bool is_last) {
  z_stream& stream = *stream_;
  std::string packed;
  do {
    const std::string_view piece = bytes.substr(0, gzip_piece);
    bytes.remove_prefix(piece.size());
    stream.next_in = zlib_bytes(piece.data());
    stream.avail_in = static_cast<uInt>(piece.size());
    do {
      packed.resize(packed.size() + gzip_piece);
      stream.next_out = zlib_bytes(packed.data() + packed.size() - gzip_piece);
      stream.avail_out = gzip_piece;
      deflate(&stream, is_last && bytes.empty() ? Z_FINISH : Z_NO_FLUSH);
      packed.resize(packed.size() - stream.avail_out);
    } while (stream.avail_out == 0);
  } while (!bytes.empty());
  return packed;
}

}  // namespace weft
