#pragma once

#include <cstdint>
#include <string_view>

#include "engine/io/source.hpp"

namespace weft {

/// Brackets, each at the place of its partner.
inline constexpr std::string_view openers = "([{", closers = ")]}";

struct Token {
  enum Kind { number, word, mark, line_end, end };
  Kind kind = end;
  std::string_view text;

  bool is(char c) const { return kind == mark && text[0] == c; }
  bool is_any(std::string_view marks) const {
    return kind == mark && marks.find(text[0]) != std::string_view::npos;
  }
  bool ends_line() const { return kind == line_end || kind == end; }
  const char* at() const { return text.data(); }
};

/// The tokens of a network written as text, without blanks and comments (#, // and /* */).
/// A copy is a bookmark.
class Tokens {
 public:
  explicit Tokens(const Source& source) : Tokens(source, source.text.c_str()) {}
  Tokens(const Source& source, const char* from) : source_(&source), at_(from) { take(); }

  const Source& source() const { return *source_; }
  const Token& peek() const { return next_; }
  Token take();

  /// Takes the next token if it is this mark.
  bool skip(char mark);
  void skip_blank_lines();
  void skip_line();
  void expect(char mark);
  std::uint64_t number(std::string_view what);
  /// Throws at the next token.
  [[noreturn]] void unexpected(std::string_view wanted) const;

 private:
  void skip_blanks();

  const Source* source_;
  const char* at_;
  Token next_;
};

}  // namespace weft
