#pragma once

#include <fmt/format.h>

#include <charconv>
#include <string>
#include <string_view>
#include <utility>

#include "engine/io/output_file.hpp"

namespace weft {

/// Text on its way to a file, in pieces so that memory stays small; or to a string.
class Printer {
 public:
  Printer() = default;
  explicit Printer(OutputFile& file) : file_(&file) {}

  void put(std::string_view text) {
    make_room(text.size());
    // Most are separators, for which calling memcpy takes longer than the copy.
    char* to = &buffer_[used_];
    used_ += text.size();
    if (text.size() > 2) {
      text.copy(to, text.size());
    } else if (!text.empty()) {
      to[0] = text.front();
      to[text.size() - 1] = text.back();
    }
  }

  template <class Number>
  void number(Number value) {
    constexpr std::size_t longest = 32;
    make_room(longest);
    used_ = static_cast<std::size_t>(
        std::to_chars(&buffer_[used_], &buffer_[used_] + longest, value).ptr - buffer_.data());
  }

  template <class... Args>
  void print(fmt::format_string<Args...> format, Args&&... args) {
    put(fmt::format(format, std::forward<Args>(args)...));
  }

  /// Calls write(item) for each item, with `separator` between them.
  template <class Items, class Write>
  void each(const Items& items, std::string_view separator, Write write) {
    bool first = true;
    for (const auto& item : items) {
      if (!std::exchange(first, false)) put(separator);
      write(item);
    }
  }

  void flush() {
    if (file_ != nullptr) file_->write({buffer_.data(), std::exchange(used_, 0)});
  }

  std::string text() && {
    buffer_.resize(used_);
    return std::move(buffer_);
  }

 private:
  void make_room(std::size_t bytes) {
    if (used_ + bytes > buffer_.size()) grow(bytes);
  }

  [[gnu::cold]] void grow(std::size_t bytes) {
    flush();
    buffer_.resize(2 * used_ + bytes + (1 << 16));
  }

  OutputFile* file_ = nullptr;
  std::string buffer_;
  std::size_t used_ = 0;
};

}  // namespace weft
