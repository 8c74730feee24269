// The languages that Weft reads share their expressions. They differ in comments, in what ends a
// statement or a block, and in whether assigning an array copies it.
#pragma once

#include <string_view>

namespace weft::code {

/// `c` also stands for C++, Java, C# and JavaScript. `script` is tuple assignments alone, which
/// mean the same in Go, Julia and Python.
enum class Dialect { c, glsl, rust, go, python, julia, script };

/// By the ending of the file's name, or else by the text.
Dialect detect_dialect(std::string_view file, std::string_view text);

/// Which of the languages of Dialect::c a file is in, where its ending says so. They differ in the
/// order of evaluation, and in what a line's end means.
enum class Kin { unknown, c, java, javascript };
Kin kin_of(std::string_view file);

constexpr bool has_preprocessor(Dialect dialect) { return dialect <= Dialect::glsl; }
/// Whether a statement ends with its line, and `a, b = b, a` assigns to both.
constexpr bool is_line_based(Dialect dialect) { return dialect >= Dialect::go; }
/// Whether assigning to a new name makes it a variable of the function.
constexpr bool declares_by_assigning(Dialect dialect) {
  return dialect == Dialect::python || dialect == Dialect::julia;
}

}  // namespace weft::code
