// Rows of numbers as text: CSV, TSV, or separated by blanks.
#pragma once

#include <optional>
#include <vector>

#include "engine/io/arrays/cell.hpp"
#include "engine/io/input_file.hpp"
#include "engine/io/printer.hpp"
#include "engine/io/source.hpp"
#include "engine/model/row_job.hpp"

namespace weft {

struct TableOptions {
  /// By default the narrowest of int64, uint64 and float64 that keeps every integer exact.
  std::optional<KeyType> type{};
  std::optional<char> decimal_mark{};
  /// Lines to pass over before looking for a title and a header.
  std::size_t skip = 0;
  std::function<void(const std::string&)> on_note{};
};

struct Table {
  KeyType type{'i', 8};
  std::vector<std::byte> values;
  std::vector<std::size_t> offsets{0};
  std::vector<std::size_t> lines;  // by row: its line in the file
};

class TableReader {
 public:
  /// Finds the separator, the decimal mark and the first row.
  TableReader(InputFile& file, TableOptions options);

  /// ',', ';', '|', a tab or a space.
  char separator() const { return separator_; }
  /// Some megabytes of rows that share a type; none at the end.
  Table next() { return read(false); }
  /// All the rows, which must share a type.
  Table all() { return read(true); }

 private:
  bool refill();
  bool at_end();
  std::string_view current_line() const;
  void pass_line();
  void find_first_row();
  void find_dialect();
  Table read(bool whole);
  void parse_row();
  std::optional<std::size_t> append_row(Table& table) const;
  bool widen_for_row(Table& table) const;

  InputFile& file_;
  TableOptions options_;
  std::optional<Source> piece_;
  std::string unfinished_;  // read from the file, past the last whole line
  std::size_t at_ = 0;
  std::size_t line_ = 1;
  std::size_t first_row_line_ = 0;
  char separator_ = ' ';
  std::vector<std::string_view> texts_;
  std::vector<Cell> cells_;
};

/// Row i is from offsets[i] to offsets[i + 1]. Numbers are as short as reads back exactly.
void write_table(Printer& out, KeyType type, const std::byte* values,
                 std::span<const std::size_t> offsets, char separator);

}  // namespace weft
