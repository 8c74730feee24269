// Declared types and parameters, in any of the languages.
#pragma once

#include "engine/io/code/syntax.hpp"

namespace weft::code {

/// `lexemes` are all that a declaration says of one name, without that name.
Type read_type(const Source& source, Dialect dialect, Lexemes lexemes);

/// `lexemes` are those between the parentheses. `self` is left out.
std::vector<Parameter> read_parameters(const Source& source, Dialect dialect, Lexemes lexemes);

/// The place after the > that closes the < at `open`; nothing unless they hold template arguments.
std::optional<std::size_t> after_angles(Lexemes lexemes, std::size_t open);

}  // namespace weft::code
