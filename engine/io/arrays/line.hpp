// What one line of a text array looks like.
#pragma once

#include <string_view>
#include <vector>

namespace weft {

bool is_number(std::string_view text);

/// A row of missing values is data, not a header.
bool is_value(std::string_view text);

/// A spreadsheet's errors, such as #N/A and #DIV/0!, are cells.
bool is_comment(std::string_view line);

/// The separator that a line suggests. A comma may also be a decimal mark, so it comes last.
char separator_of(std::string_view line);

/// A spreadsheet fills short rows with empty cells, so those at the end are dropped.
void split_cells(std::string_view line, char separator, std::vector<std::string_view>& cells);

/// Like 1,234 or 12.345: the mark might be grouping thousands.
bool might_group(std::string_view text, std::size_t mark);

}  // namespace weft
