// Go, Python and Julia end statements with their lines, and the last two mark blocks by indentation
// or by `end`. Writing all that as semicolons and braces lets one parser read every language.
#pragma once

#include "engine/io/code/lexer.hpp"

namespace weft::code {

std::vector<Lexeme> with_braces(const Source& source, Lexemes lexemes, Dialect dialect);

}  // namespace weft::code
