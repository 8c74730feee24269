// What the words of a function suggest, where it cannot be run. This only decides whether to
// complain of it or to pass it over.
#pragma once

#include "engine/io/code/lexer.hpp"

namespace weft::code {

/// False only where it plainly orders no keys.
bool may_order_keys(Lexemes body);

/// Whether it has a swap in some spelling, or the minimum and the maximum of the same.
bool exchanges(Lexemes body);

/// The names like those of sorters in `sort3 = [...]` and `define!(sort3)`, or in what that makes.
std::vector<const Lexeme*> sorters_made_in(Lexemes statements);

}  // namespace weft::code
