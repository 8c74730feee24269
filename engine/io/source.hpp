#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "engine/support/fail.hpp"

namespace weft {

inline constexpr std::uint64_t max_text_bytes = std::uint64_t{4} << 30;
inline constexpr std::size_t max_nesting = 64;

/// An Error whose message already starts with its place.
class PlacedError : public Error {
 public:
  using Error::Error;
};

/// A text file in memory, as UTF-8 with "\n" or "\r\n" line ends.
class Source {
 public:
  /// Drops a byte-order mark and decodes UTF-16 and UTF-32. Throws on what is not text.
  Source(std::string name, std::string bytes);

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
};

}  // namespace weft
