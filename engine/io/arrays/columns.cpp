#include "engine/io/arrays/columns.hpp"

#include <algorithm>

#include "engine/io/arrays/line.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft {
namespace {

void choose_columns(const std::string& wanted, Columns& columns) {
  const std::vector<std::string>& names = columns.names;
  if (const auto named = std::ranges::find(names, wanted); named != names.end()) {
    if (std::ranges::count(names, wanted) > 1)
      fail("several columns are named {}: choose by number", quote(wanted));
    return columns.chosen.push_back(static_cast<std::size_t>(named - names.begin()));
  }
  const std::size_t dash = wanted.find('-');
  const auto first = parse_unsigned(wanted.substr(0, dash));
  const auto last = dash == std::string::npos ? first : parse_unsigned(wanted.substr(dash + 1));
  if (!first || !last) {
    if (names.empty()) fail("there is no header to find {} in: choose by number", quote(wanted));
    fail_unknown("column", wanted, names);
  }
  const std::size_t width = std::max(columns.width, names.size());
  if (*first == 0 || *first > *last || *last > width)
    fail("column {} does not exist: they count from 1 to {}", wanted, width);
  for (std::size_t column = *first; column <= *last; ++column) columns.chosen.push_back(column - 1);
}

}  // namespace

bool Columns::is_label(std::size_t column) const {
  return std::ranges::binary_search(labels, column);
}

std::string Columns::describe_labels() const {
  std::vector<std::string> parts;
  for (const std::size_t column : labels) {
    const bool named = column < names.size() && !names[column].empty();
    parts.push_back(std::to_string(column + 1) + (named ? " (" + quote(names[column]) + ")" : ""));
  }
  return (labels.size() == 1 ? "column " : "columns ") + join(parts, ", ");
}

void ColumnSurvey::add(std::span<const std::string_view> cells) {
  if (cells.empty()) return;
  tallies_.resize(std::max(tallies_.size(), cells.size()));
  for (std::size_t column = 0; column < cells.size(); ++column) {
    Tally& tally = tallies_[column];
    ++tally.cells;
    if (tally.numbers > 0 || is_missing(cells[column])) continue;
    if (cells[column] == "Nan") continue;  // as much a name as a number
    ++(is_number(cells[column]) || stands_for_number(cells[column]) ? tally.numbers : tally.words);
  }
  const auto count = parse_unsigned(cells[0]);
  if (rows_ == 0) first_count_ = count == 1U ? 1 : 0;
  counts_rows_ = counts_rows_ && count == first_count_ + rows_;
  ++rows_;
}

Columns ColumnSurvey::columns(std::vector<std::string> names,
                              const std::vector<std::string>& wanted) const {
  Columns columns{.names = std::move(names), .labels = {}, .chosen = {}, .width = width()};
  for (const std::string& each : wanted) choose_columns(each, columns);
  std::vector<std::size_t> chosen = columns.chosen;
  std::ranges::sort(chosen);
  if (const auto twice = std::ranges::adjacent_find(chosen); twice != chosen.end())
    fail("column {} is chosen twice", *twice + 1);

  bool leading = true;
  for (std::size_t column = 0; column < width(); ++column) {
    const Tally& tally = tallies_[column];
    const bool named = column < columns.names.size();
    // pandas and R leave the header's cell above their row labels empty.
    const bool is_index = leading && named &&
                          (columns.names[column].empty() || columns.names[column] == "Unnamed: 0");
    // Without a name above it, a word in some rows only is more likely a slip than a label.
    const bool is_text = tally.numbers == 0 && tally.words > 0 &&
                         (named || leading || (tally.words == rows_ && rows_ > 1));
    if ((is_index || is_text) && !std::ranges::binary_search(chosen, column))
      columns.labels.push_back(column);
    leading = leading && (is_index || is_text);
  }
  // With nothing but labels there is no table, and the first cell is the error to report.
  if (chosen.empty() && columns.labels.size() == width()) columns.labels.clear();
  return columns;
}

}  // namespace weft
