#include "engine/support/text.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "engine/support/fail.hpp"
#include "engine/support/integers.hpp"
#include "engine/support/json_line.hpp"

namespace weft {
namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::uint32_t> row = indices(b.size() + 1);
  for (const char letter : a) {
    std::uint32_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::uint32_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::optional<std::uint64_t> parse_unsigned(std::string_view text) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size()) return std::nullopt;
  return value;
}

std::string_view trim(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blanks);
  if (first == std::string_view::npos) return text.substr(text.size());
  return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

bool is_among(std::string_view word, std::string_view choices) {
  for (std::size_t at = 0; !word.empty() && (at = choices.find(word, at)) != choices.npos; ++at) {
    const std::size_t end = at + word.size();
    if ((at == 0 || choices[at - 1] == ' ') && (end == choices.size() || choices[end] == ' '))
      return word.find(' ') == word.npos;
  }
  return false;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t start = 0; start <= text.size(); start += parts.back().size() + 1)
    parts.push_back(text.substr(start, text.find(separator, start) - start));
  return parts;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c | ' ') : c;
  return lower;
}

std::string_view cut_short(std::string_view text, std::size_t bytes) {
  while (bytes > 0 && bytes < text.size() && (text[bytes] & 0xC0) == 0x80) --bytes;
  return text.substr(0, bytes);
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) {
    if (&part != parts.data()) text += separator;
    text += part;
  }
  return text;
}

std::string quote(std::string_view text) {
  constexpr std::size_t longest = 40;
  // A message must be UTF-8, whatever the file is.
  std::string shown = valid_utf8(cut_short(text, longest));
  std::ranges::replace_if(
      shown, [](unsigned char c) { return c < ' ' || c == 0x7F; }, '?');
  return fmt::format("'{}{}'", shown, text.size() > longest ? "..." : "");
}

std::string approximately(double count) {
  if (count < 1e7) return fmt::format("{:.0f}", count);
  if (!std::isfinite(count)) return "over 1e308";
  const double exponent = std::floor(std::log10(count));
  return fmt::format("{:.1f}e{:.0f}", count / std::pow(10, exponent), exponent);
}

void fail_unknown(std::string_view what, std::string_view name,
                  const std::vector<std::string>& known) {
  const auto distance = [&](const std::string& candidate) {
    return edit_distance(name.substr(0, 64), candidate);
  };
  const auto nearest = std::ranges::min_element(known, {}, distance);
  if (nearest != known.end() && distance(*nearest) <= 2 + name.size() / 8) {
    fail("unknown {} {}: did you mean '{}'?", what, quote(name), *nearest);
  }
  fail("unknown {} {}: choose from {}", what, quote(name), join(known, ", "));
}

}  // namespace weft
