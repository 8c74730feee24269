// The words in and around a list of comparators: bullets, the labels of layers, and remarks. They
// are blanked only where they cannot hold a comparator.
#pragma once

#include "engine/io/text/markup.hpp"
#include "engine/io/text/tokens.hpp"

namespace weft {

/// Whether the word, in any case and with any number after it, names a layer.
bool is_layer_word(std::string_view word);

/// Whether the rest of the line might be comparators, or damaged ones.
bool may_hold_data(Tokens tokens);

/// Whether a line of a table has numbers, or marks for missing ones, among its cells.
bool is_table_row(std::string_view line);

/// Refuses a row that starts with a spreadsheet's error, such as #N/A, which looks like a comment.
void refuse_error_cells(const Source& source);

/// A # that numbers a layer, as in "Layer #2: (0,1)", is blanked, or the rest would be a comment.
void strip_number_signs(Source& source);

/// Refuses #if and its kin among the comparators, which would pass for comments too.
void refuse_conditionals(const Source& source);

/// +1 for a name such as "hi" or "max_wire", -1 for one such as "lo", and otherwise 0.
int end_named(std::string_view name);

/// Where `header` names a column of layers or row numbers, blanks it in the rows that follow.
void strip_numbering_columns(Source& source, std::string_view header);

/// Throws where more than one block of a page holds comparators.
void refuse_second_block(const Source& source, const Markup& markup);

/// Returns the first remark that it blanked after a comparator; empty if none.
std::string strip_prose(Source& source);

}  // namespace weft
