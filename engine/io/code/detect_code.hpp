// Telling code from a list of comparators, and from the prose around it.
#pragma once

#include "engine/io/text/markup.hpp"

namespace weft::code {

/// The last line that calls, compares or copies, as no list does; null if there is none.
const char* last_line_of_code(std::string_view text);

/// Blanks the prose before the code, and on a page all that outside its blocks. Returns the first
/// line of it.
std::string strip_prose(Source& source, const Markup& markup);

}  // namespace weft::code
