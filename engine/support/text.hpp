#pragma once

#include <charconv>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace weft {

inline constexpr std::size_t npos = std::string_view::npos;

/// The whole of `text` as a decimal number, if it is one that fits.
std::optional<std::uint64_t> parse_unsigned(std::string_view text);

/// Likewise for any type of integer, and in any base.
template <class Number>
std::optional<Number> number_in(std::string_view text, int base = 10) {
  Number value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, base);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value)
                                                                  : std::nullopt;
}

std::string_view trim(std::string_view text);

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
/// A letter of any script, a digit or _.
constexpr bool is_word_character(char c) {
  return is_digit(c) || ((c | ' ') >= 'a' && (c | ' ') <= 'z') || c == '_' || (c & 0x80) != 0;
}

/// Whether `word` is one of `choices`, which are separated by blanks.
bool is_among(std::string_view word, std::string_view choices);

std::vector<std::string_view> split(std::string_view text, char separator);

std::string lower_case(std::string_view text);

/// At most `bytes` of the text, and no part of a character.
std::string_view cut_short(std::string_view text, std::size_t bytes);

std::string join(const std::vector<std::string>& parts, std::string_view separator);

template <class Numbers>
std::vector<std::string> decimals(const Numbers& numbers) {
  std::vector<std::string> texts;
  texts.reserve(numbers.size());
  for (const auto number : numbers) texts.push_back(std::to_string(number));
  return texts;
}

/// User's text for an error message: in quotes, cut short, without control characters.
std::string quote(std::string_view text);

/// 1234 as "1234", 1.2e9 as "1.2e9": exact while that is short.
std::string approximately(double count);

/// Throws Error for a name that is not among `known`, suggesting the nearest.
[[noreturn]] void fail_unknown(std::string_view what, std::string_view name,
                               const std::vector<std::string>& known);

template <class Table>
std::vector<std::string> names_of(const Table& table) {
  std::vector<std::string> names;
  names.reserve(table.size());
  for (const auto& row : table) names.emplace_back(row.name);
  return names;
}

/// The row of `table` whose `name` member is `name`.
template <class Table>
const auto& find_named(const Table& table, std::string_view what, std::string_view name) {
  for (const auto& row : table) {
    if (row.name == name) return row;
  }
  fail_unknown(what, name, names_of(table));
}

}  // namespace weft
