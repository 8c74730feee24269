// Runs through a file as the preprocessor does. A conditional that the file itself decides is
// followed. Of any other, all arms are kept, each marked as a region.
#pragma once

#include "engine/io/code/macros.hpp"

namespace weft::code {

/// The lexemes without directives and macros. An #include leaves a lexeme "#include".
std::vector<Lexeme> preprocess(const Source& source, std::vector<Lexeme> lexemes, Macros& macros,
                               Regions& regions);

/// The same for Rust: it takes out macro_rules and attributes. #[cfg] leaves a lexeme "#cfg".
std::vector<Lexeme> preprocess_rust(Lexemes lexemes, Macros& macros);

}  // namespace weft::code
