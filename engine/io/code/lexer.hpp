// Source code as a list of lexemes, without its blanks and comments.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "engine/io/code/dialect.hpp"
#include "engine/io/source.hpp"
#include "engine/support/text.hpp"

namespace weft::code {

inline constexpr std::size_t max_lexemes = std::size_t{1} << 25;

struct Lexeme {
  /// A `fault` stands where a macro could not be expanded, and its text says why.
  enum Kind : std::uint8_t { word, number, string, mark, fault, end };

  bool is(std::string_view wanted) const { return kind != string && text == wanted; }
  /// `choices` are separated by blanks.
  bool is_any(std::string_view choices) const { return kind != string && is_among(text, choices); }
  bool opens() const { return kind == mark && (text == "(" || text == "[" || text == "{"); }
  bool closes() const { return kind == mark && (text == ")" || text == "]" || text == "}"); }
  /// Another lexeme at the same place.
  Lexeme as(Kind other_kind, std::string_view other_text) const {
    return {other_text, at, line, region, other_kind};
  }

  std::string_view text;
  /// For what a macro made, these two are where the macro was used.
  const char* at = nullptr;
  std::uint32_t line = 0;
  /// The arm of an undecided #if that it depends on; 0 for none.
  std::uint32_t region = 0;
  Kind kind = end;
  bool starts_line = false;
  bool after_blank = false;
  /// The name of a macro inside its own expansion, which is never expanded again.
  bool is_spent = false;
};

using Lexemes = std::span<const Lexeme>;

/// A backslash joins lines. Of the lines that start with #, only the preprocessor's are kept.
std::vector<Lexeme> lex(const Source& source, Dialect dialect);

/// The place of the bracket that closes the one at `open`; `lexemes.size()` if there is none.
std::size_t closing(Lexemes lexemes, std::size_t open);

/// The parts between the commas that are outside all brackets. With `angles`, < and > are brackets.
std::vector<Lexemes> split_at_commas(Lexemes lexemes, bool angles = false);

/// The rest of the line from `at`, quoted for a message.
std::string excerpt(const char* at);

}  // namespace weft::code
