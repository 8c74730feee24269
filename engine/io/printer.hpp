#pragma once

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <iterator>
#include <string>
#include <string_view>

#include "engine/io/output_file.hpp"

namespace weft {

/// Text on its way to a file, in pieces so that memory stays small; or to a string.
class Printer {
 public:
  Printer() = default;
  explicit Printer(OutputFile& file) : file_(&file) {}

  void put(std::string_view text) {
    buffer_ += text;
    if (buffer_.size() >= piece) flush();
  }

  template <class Number>
  void number(Number value) {
    std::array<char, 32> digits;
    put({digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr});
  }

  template <class... Args>
  void print(fmt::format_string<Args...> format, Args&&... args) {
    put(fmt::format(format, std::forward<Args>(args)...));
  }

  /// Calls write(item) for each item, with `separator` between them.
  template <class Items, class Write>
  void each(const Items& items, std::string_view separator, Write write) {
    std::string_view before;
    for (const auto& item : items) {
      put(before);
      write(item);
      before = separator;
    }
  }

  void flush() {
    if (file_ == nullptr) return;
    file_->write(buffer_);
    buffer_.clear();
  }

  std::string text() && { return std::move(buffer_); }

 private:
  static constexpr std::size_t piece = 1 << 16;
  OutputFile* file_ = nullptr;
  std::string buffer_;
};

}  // namespace weft
