// Which columns of a table hold values, and which hold the labels of its rows. It is judged from
// the header and the first rows, unless the user names the columns.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace weft {

struct Columns {
  bool is_label(std::size_t column) const;
  /// "column 1 (name)" or "columns 1 and 2".
  std::string describe_labels() const;

  /// By column; empty without a header.
  std::vector<std::string> names;
  /// All are counted from 0. Without `chosen`, each column that is no label holds values.
  std::vector<std::size_t> labels, chosen;
  /// The cells of the longest row seen.
  std::size_t width = 0;
};

class ColumnSurvey {
 public:
  void add(std::span<const std::string_view> cells);

  std::size_t rows() const { return rows_; }
  /// Whether the first column is 0, 1, 2, ... or 1, 2, 3, ..., as pandas and R number rows.
  bool first_counts_rows() const { return counts_rows_; }
  bool is_rectangular() const { return tallies_.empty() || tallies_.back().cells == rows_; }
  std::size_t width() const { return tallies_.size(); }
  /// `wanted` has names, numbers from 1 and ranges such as 2-5. Throws Error for an unknown one.
  Columns columns(std::vector<std::string> names, const std::vector<std::string>& wanted) const;

 private:
  struct Tally {
    std::size_t cells = 0, numbers = 0, words = 0;
  };

  std::vector<Tally> tallies_;
  std::size_t rows_ = 0;
  bool counts_rows_ = true;
  std::size_t first_count_ = 0;
};

}  // namespace weft
