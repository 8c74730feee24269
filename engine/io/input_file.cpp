#include "engine/io/input_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>
#include <utility>

#include "engine/io/descriptors.hpp"
#include "engine/io/gzip.hpp"
#include "engine/support/fail.hpp"

namespace weft {

InputFile::InputFile(const std::string& path) : name_(path == "-" ? "standard input" : path) {
  descriptor_ = path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor_ < 0) fail("{}: cannot open: {}", name_, std::strerror(errno));
}

InputFile::~InputFile() { close(descriptor_); }

std::optional<std::uint64_t> InputFile::remaining() const {
  struct stat status {};
  if (gunzip_ || fstat(descriptor_, &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
  const off_t left = std::max<off_t>(0, status.st_size - lseek(descriptor_, 0, SEEK_CUR));
  return static_cast<std::uint64_t>(left) + peeked_.size();
}

void InputFile::unpack_if_gzipped() {
  if (peek(gzip_magic.size()) != gzip_magic) return;
  gunzip_ =
      std::make_unique<Gunzip>(name_, std::exchange(peeked_, {}),
                               [this](std::span<char> buffer) { return read_stored(buffer); });
}

std::size_t InputFile::read_unbuffered(std::span<char> buffer) {
  return gunzip_ ? gunzip_->read(buffer) : read_stored(buffer);
}

std::size_t InputFile::read_stored(std::span<char> buffer) {
  std::size_t filled = 0;
  while (filled < buffer.size()) {
    const ssize_t got = read_some(descriptor_, buffer.subspan(filled));
    if (got == 0) break;
    if (got < 0) fail("{}: cannot read: {}", name_, std::strerror(errno));
    filled += static_cast<std::size_t>(got);
  }
  return filled;
}

std::size_t InputFile::read(std::span<char> buffer) {
  const std::size_t known = buffer.empty() ? 0 : peeked_.copy(buffer.data(), buffer.size());
  peeked_.erase(0, known);
  return known + read_unbuffered(buffer.subspan(known));
}

std::string_view InputFile::peek(std::size_t count) {
  if (const std::size_t known = peeked_.size(); known < count) {
    peeked_.resize(count);
    peeked_.resize(known + read_unbuffered(std::span(peeked_).subspan(known)));
  }
  return std::string_view(peeked_).substr(0, count);
}

std::string InputFile::read_all(std::uint64_t limit) {
  const auto check = [&](std::uint64_t size) {
    if (size > limit) fail("{}: the file is past the limit of {} MiB", name_, limit >> 20);
  };
  const std::uint64_t expected = remaining().value_or(1 << 20);
  check(expected);
  std::string bytes;
  for (std::size_t wanted = expected + 1;; wanted = 1 << 20) {
    const std::size_t before = bytes.size();
    bytes.resize(before + wanted);
    bytes.resize(before + read(std::span(bytes).subspan(before)));
    check(bytes.size());
    if (bytes.size() < before + wanted) return bytes;
  }
}

void InputFile::make_seekable() {
  if (remaining()) return;
  int spool = open_temporary();
  const std::unique_ptr<int, void (*)(int*)> closer(&spool, [](int* held) { close(*held); });
  bool written = spool >= 0;
  std::string buffer(1 << 20, '\0');
  for (std::size_t got = 0; written && (got = read(buffer)) > 0;)
    written = write_all(spool, {buffer.data(), got});
  if (!written || dup2(spool, descriptor_) < 0) {
    fail("{}: cannot copy it to a temporary file (see TMPDIR): {}", name_, std::strerror(errno));
  }
  gunzip_.reset();
  lseek(descriptor_, 0, SEEK_SET);
}

void InputFile::read_at(std::uint64_t offset, std::span<char> buffer) const {
  auto at = lseek(descriptor_, 0, SEEK_CUR) + static_cast<off_t>(offset - peeked_.size());
  while (!buffer.empty()) {
    const ssize_t got = pread(descriptor_, buffer.data(), buffer.size(), at);
    if (got < 0 && errno == EINTR) continue;
    if (got <= 0)
      fail("{}: cannot read: {}", name_, got == 0 ? "it was cut short" : std::strerror(errno));
    at += got;
    buffer = buffer.subspan(static_cast<std::size_t>(got));
  }
}

}  // namespace weft
