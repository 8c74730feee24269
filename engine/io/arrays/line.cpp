#include "engine/io/arrays/line.hpp"

#include <algorithm>
#include <array>

#include "engine/io/arrays/cell.hpp"
#include "engine/support/text.hpp"

namespace weft {

bool is_number(std::string_view text) { return parse_cell(text, '.') || parse_cell(text, ','); }

bool is_value(std::string_view text) {
  constexpr std::array<std::string_view, 7> missing{"NA",   "N/A",  "n/a", "#N/A",
                                                    "NULL", "null", "None"};
  return is_number(text) || std::ranges::count(missing, text) > 0;
}

bool is_comment(std::string_view line) {
  line = trim(line);
  return line.starts_with('#') &&
         std::ranges::none_of(
             std::array{"#N/A", "#NAME?", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NULL!"},
             [&](const char* error) { return line.starts_with(error); });
}

char separator_of(std::string_view line) {
  for (const char separator : {';', '\t', '|', ','}) {
    bool quoted = false;
    for (const char c : line) {
      quoted = quoted != (c == '"');
      if (c == separator && !quoted) return separator;
    }
  }
  return ' ';
}

void split_cells(std::string_view line, char separator, std::vector<std::string_view>& cells) {
  cells.clear();
  if (is_comment(line)) return;
  bool quoted = false;
  for (std::size_t start = 0, at = 0; at <= line.size(); ++at) {
    const char c = at < line.size() ? line[at] : separator;
    quoted = at < line.size() && quoted != (c == '"');
    if (quoted || (c != separator && !(separator == ' ' && c == '\t'))) continue;
    const std::string_view cell = bare_cell(line.substr(start, at - start));
    if (separator != ' ' || !cell.empty()) cells.push_back(cell);
    start = at + 1;
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
}

bool might_group(std::string_view text, std::size_t mark) {
  const std::size_t first = text.find_first_not_of("+-");
  return text.size() == mark + 4 && mark > first && mark <= first + 3 && text[first] != '0' &&
         parse_unsigned(text.substr(mark + 1));
}

}  // namespace weft
