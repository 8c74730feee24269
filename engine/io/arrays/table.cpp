#include "engine/io/arrays/table.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "engine/io/arrays/line.hpp"
#include "engine/support/text.hpp"

namespace weft {
namespace {

constexpr std::size_t piece_bytes = 4 << 20;
constexpr std::size_t max_line_bytes = 256 << 20;
constexpr std::size_t npos = std::string_view::npos;

}  // namespace

TableReader::TableReader(InputFile& file, TableOptions options)
    : file_(file), options_(std::move(options)) {
  for (std::size_t i = 0; i < options_.skip && !at_end(); ++i) pass_line();
  find_first_row();
  first_row_line_ = line_;
  if (!at_end()) {
    find_dialect();
  } else if (options_.on_note) {
    options_.on_note(file.name() + ": the file has no rows");
  }
}

bool TableReader::refill() {
  std::string bytes = std::exchange(unfinished_, {});
  const std::string_view start = piece_ ? "" : file_.peek(4096);
  // UTF-16 cannot be cut at a byte that looks like a line feed.
  const bool wide = wide_encoding(start) != nullptr;
  if (!wide && start.find('\0') != npos)
    fail("{}: neither text nor a .npy file: for raw binary, pass --dtype and --row-length",
         file_.name());
  if (wide) bytes = file_.read_all(max_text_bytes);
  const std::size_t wanted = std::min<std::uint64_t>(
      piece_bytes, std::max<std::uint64_t>(file_.remaining().value_or(piece_bytes), 4096) + 1);
  for (std::size_t got = wanted; got == wanted && !wide;) {
    const std::size_t before = bytes.size();
    if (before > max_line_bytes)
      fail("{}:{}: the line is past the limit of {} MiB", file_.name(), line_,
           max_line_bytes >> 20);
    bytes.resize(before + wanted);
    got = file_.read(std::span(bytes).subspan(before));
    bytes.resize(before + got);
    if (const std::size_t end = std::string_view(bytes).substr(before).rfind('\n');
        end != npos && got == wanted) {
      unfinished_ = bytes.substr(before + end + 1);
      bytes.resize(before + end + 1);
      break;
    }
  }
  piece_.emplace(file_.name(), std::move(bytes), line_);
  at_ = 0;
  return !piece_->text.empty();
}

bool TableReader::at_end() { return (!piece_ || at_ >= piece_->text.size()) && !refill(); }

std::string_view TableReader::current_line() const {
  const std::string_view rest = std::string_view(piece_->text).substr(at_);
  return rest.substr(0, rest.find('\n'));
}

void TableReader::pass_line() {
  at_ += current_line().size() + 1;
  ++line_;
}

// A title or header has no numbers among its cells. Free text may have some, as in "Run 2 of 3",
// but it starts with a word, and they are not its larger part.
void TableReader::find_first_row() {
  std::optional<std::size_t> first_skipped;
  for (; !at_end(); pass_line()) {
    const char separator = separator_of(trim(current_line()));
    split_cells(current_line(), separator, texts_);
    if (texts_.empty()) continue;
    const auto numbers = static_cast<std::size_t>(std::ranges::count_if(texts_, is_value));
    const bool starts_with_digit = !texts_[0].empty() && texts_[0][0] >= '0' && texts_[0][0] <= '9';
    const bool free_text = separator == ' ' && 2 * numbers <= texts_.size() &&
                           texts_[0].size() > 1 && !is_number(texts_[0]);
    if (starts_with_digit || (numbers > 0 && !free_text)) break;
    first_skipped = first_skipped.value_or(line_);
  }
  if (first_skipped && at_end())
    fail("{}:{}: there are no rows of numbers, here or below", file_.name(), *first_skipped);
  if (first_skipped && options_.on_note) {
    options_.on_note(fmt::format("{}: the numbers start on line {}; the text above is passed over",
                                 file_.name(), line_));
  }
}

void TableReader::find_dialect() {
  const std::size_t first = at_;
  const std::size_t first_line = line_;
  const auto scan = [&](auto visit) {
    for (; at_ < piece_->text.size() && line_ < first_line + 10000; pass_line())
      visit(current_line());
    at_ = first;
    line_ = first_line;
  };
  constexpr std::string_view by_strength = ";\t|, ";
  scan([&](std::string_view line) {
    const char separator = is_comment(line) ? ' ' : separator_of(trim(line));
    if (by_strength.find(separator) < by_strength.find(separator_)) separator_ = separator;
  });
  if (options_.decimal_mark == ',' && separator_ == ',' && current_line().find('"') == npos)
    separator_ = ' ';
  if (options_.decimal_mark) return;

  std::array<std::string_view, 2> doubtful;  // a cell with a point, and one with a comma
  std::array<bool, 2> certain{};
  scan([&](std::string_view line) {
    split_cells(line, separator_, texts_);
    for (const std::string_view text : texts_) {
      const std::size_t mark = text.find_last_of(".,");
      if (mark == npos || !is_number(text)) continue;
      const std::size_t kind = text[mark] == ',' ? 1 : 0;
      if (might_group(text, mark))
        doubtful[kind] = text;
      else
        certain[kind] = true;
    }
  });
  // Where semicolons separate, a point may well group thousands; elsewhere a comma may.
  const std::string_view unclear =
      doubtful[1].empty() && separator_ == ';' ? doubtful[0] : doubtful[1];
  if (!certain[0] && !certain[1] && !unclear.empty() &&
      !(separator_ == ';' && doubtful[0].empty())) {
    piece_->fail_at(
        unclear.data(),
        "{} may have a decimal mark or a thousands separator: pass --decimal . or --decimal ,",
        quote(unclear));
  }
  options_.decimal_mark = !certain[0] && (certain[1] || !doubtful[1].empty()) ? ',' : '.';
}

void TableReader::parse_row() {
  split_cells(current_line(), separator_, texts_);
  cells_.clear();
  for (const std::string_view text : texts_) {
    const std::optional<Cell> cell = parse_cell(text, options_.decimal_mark.value_or('.'));
    if (!cell) {
      piece_->fail_at(
          text.data(), "cell {} is {}{}", cells_.size() + 1,
          text.empty() ? "empty: write nan for a missing value"
          : is_number(text)
              ? quote(text) + ", whose decimal mark is not that of the other cells (see --decimal)"
              : quote(text) + ", which is not a number that fits 64 bits",
          line_ == first_row_line_ ? fmt::format(" (is this line a header? pass --skip {})", line_)
                                   : "");
    }
    cells_.push_back(*cell);
  }
}

// Returns the first cell that the table's type cannot hold, and then leaves the table as it was.
std::optional<std::size_t> TableReader::append_row(Table& table) const {
  return visit_type(table.type, [&]<class T>(T) -> std::optional<std::size_t> {
    const std::size_t before = table.values.size();
    table.values.resize(before + cells_.size() * sizeof(T));
    for (std::size_t i = 0; i < cells_.size(); ++i) {
      const bool stays_decimal =
          !options_.type && std::is_integral_v<T> && std::holds_alternative<double>(cells_[i]);
      const std::optional<T> value = stays_decimal ? std::nullopt : exactly<T>(cells_[i]);
      if (!value) {
        table.values.resize(before);
        return i;
      }
      std::memcpy(&table.values[before + i * sizeof(T)], &*value, sizeof(T));
    }
    table.offsets.push_back(table.offsets.back() + cells_.size());
    table.lines.push_back(line_);
    return std::nullopt;
  });
}

// Appends the row in the first later type that holds both it and the table.
bool TableReader::widen_for_row(Table& table) const {
  if (options_.type || table.type.kind == 'f') return false;
  const auto attempt = [&]<class T>(T) {
    Table wider = table;
    wider.type = detail::key_type<T>;
    for (std::size_t at = 0; at < wider.values.size(); at += 8) {
      std::uint64_t bits = 0;
      std::memcpy(&bits, &wider.values[at], 8);
      const std::optional<T> value =
          exactly<T>(table.type.kind == 'i' ? Cell(static_cast<std::int64_t>(bits)) : Cell(bits));
      if (!value) return false;
      std::memcpy(&wider.values[at], &*value, 8);
    }
    if (append_row(wider)) return false;
    table = std::move(wider);
    return true;
  };
  return (table.type.kind == 'i' && attempt(std::uint64_t{})) || attempt(double{});
}

Table TableReader::read(bool whole) {
  Table table;
  table.type = options_.type.value_or(table.type);
  for (; (whole || table.values.size() < piece_bytes) && !at_end(); pass_line()) {
    parse_row();
    const std::optional<std::size_t> misfit = cells_.empty() ? std::nullopt : append_row(table);
    if (!misfit || widen_for_row(table)) continue;
    if (!whole && !options_.type && !table.lines.empty()) break;
    piece_->fail_at(
        texts_[*misfit].data(), "{} {}", quote(texts_[*misfit]),
        options_.type ? "does not fit " + name(table.type) + " exactly"
                      : "cannot share a type with the cells around it without rounding an integer");
  }
  return table;
}

void write_table(Printer& out, KeyType type, const std::byte* values,
                 std::span<const std::size_t> offsets, char separator) {
  visit_type(type, [&]<class T>(T) {
    for (std::size_t row = 0; row + 1 < offsets.size(); ++row) {
      const std::span cells(reinterpret_cast<const T*>(values) + offsets[row],
                            offsets[row + 1] - offsets[row]);
      out.each(cells, {&separator, 1}, [&](T value) { out.number(value); });
      out.put("\n");
    }
  });
}

}  // namespace weft
