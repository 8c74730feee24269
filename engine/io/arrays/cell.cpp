#include "engine/io/arrays/cell.hpp"

#include <algorithm>
#include <charconv>
#include <string>

namespace weft {
namespace {

template <class T>
std::optional<Cell> parse_as(std::string_view text) {
  T value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc{} && end == text.data() + text.size() ? std::optional<Cell>(value)
                                                                  : std::nullopt;
}

}  // namespace

std::string_view bare_cell(std::string_view text) {
  const auto plain = [](char c) { return c > '\'' && c <= '~'; };
  while (!text.empty() && !(plain(text.front()) && plain(text.back()))) {
    const std::size_t before = text.size();
    for (const std::string_view blank : {" ", "\t", "\r", "\xC2\xA0"}) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
    if (text.size() >= 2 && text.front() == '"' && text.back() == '"')
      text = text.substr(1, text.size() - 2);
    if (text.size() == before) break;
  }
  return text;
}

std::optional<Cell> parse_cell(std::string_view text, char decimal_mark) {
  // A float's -0 is no integer.
  if (const auto integer = text == "-0" ? std::nullopt : parse_as<std::int64_t>(text))
    return integer;
  constexpr std::string_view minus_sign = "\xE2\x88\x92";
  if (text.starts_with(minus_sign))
    return parse_cell("-" + std::string(text.substr(minus_sign.size())), decimal_mark);
  if (text.starts_with('+') && text.size() > 1 && text[1] != '+' && text[1] != '-')
    return parse_cell(text.substr(1), decimal_mark);
  if (decimal_mark == ',') {
    if (text.find('.') != std::string_view::npos) return std::nullopt;
    std::string dotted(text);
    std::ranges::replace(dotted, ',', '.');
    return parse_cell(dotted, '.');
  }
  const auto digits = text.substr(text.starts_with('-') ? 1 : 0);
  const bool is_integer = std::ranges::all_of(digits, [](char c) { return c >= '0' && c <= '9'; });
  return is_integer && text != "-0" ? parse_as<std::uint64_t>(text) : parse_as<double>(text);
}

}  // namespace weft
