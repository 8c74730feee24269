// The numbers in source code: its constants, their arithmetic, and the built-in types.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace weft::code {

/// Decimal, hexadecimal, binary or C's octal, with any suffix such as `u` or `usize`.
std::optional<std::int64_t> parse_integer(std::string_view text);

/// Nothing for an unknown operator, and for a result that overflows or differs between languages.
std::optional<std::int64_t> compute(std::string_view op, std::int64_t operand);
std::optional<std::int64_t> compute(std::string_view op, std::int64_t left, std::int64_t right);

struct Scalar {
  enum Kind : std::uint8_t { unknown, signed_integer, unsigned_integer, floating };

  /// From the words of a type, separated by blanks, such as "unsigned char" or "f32".
  static Scalar named(std::string_view words);

  /// Whether every value of `other` is one of this type too. Both must be known.
  bool holds(Scalar other) const;
  /// The type in which the two are compared; nothing if that would change a value.
  std::optional<Scalar> joined(Scalar other) const;

  Kind kind = unknown;
  std::uint8_t bits = 0;
};

}  // namespace weft::code
