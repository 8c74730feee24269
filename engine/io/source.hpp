#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "engine/support/fail.hpp"

namespace weft {

inline constexpr std::uint64_t max_text_bytes = std::uint64_t{4} << 30;
inline constexpr std::size_t max_nesting = 64;

/// Stands where markup such as <br> ended a line. Places do not count it.
inline constexpr char soft_line_end = '\v';

/// An Error whose message already starts with its place.
class PlacedError : public Error {
 public:
  using Error::Error;
};

/// iconv's name for the UTF-16 or UTF-32 that `bytes` start in; null for any other text.
const char* wide_encoding(std::string_view bytes);

/// A text file, or whole lines of one, in memory, as UTF-8 with "\n" or "\r\n" line ends.
class Source {
 public:
  /// Drops a byte-order mark and decodes UTF-16 and UTF-32. Throws on what is not text.
  Source(std::string name, std::string bytes, std::size_t first_line = 1);

  /// "name:line:column" of a place in `text`.
  std::string place(const char* at) const;

  template <class... Args>
  [[noreturn]] void fail_at(const char* at, fmt::format_string<Args...> message,
                            Args&&... args) const {
    throw PlacedError(place(at) + ": " + fmt::format(message, std::forward<Args>(args)...));
  }

  /// Runs `action`, and puts the place in front of an Error from the model.
  template <class Action>
  decltype(auto) placing(const char* at, Action action) const {
    try {
      return action();
    } catch (const PlacedError&) {
      throw;
    } catch (const Error& error) {
      fail_at(at, "{}", error.what());
    }
  }

  std::string name;
  std::string text;

 private:
  std::size_t first_line_;
};

}  // namespace weft
