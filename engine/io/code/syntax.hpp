// What the parser makes of the code: one tree for all the languages.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "engine/io/code/lexer.hpp"

namespace weft::code {

struct Type;
struct Function;

struct Syntax {
  enum Kind : std::uint8_t {
    nothing,
    number,
    string,
    name,     // its parts are template arguments: numbers, and names that may have a `type`
    unary,    // `text` is the operator, here and below
    postfix,  // ++ and --
    binary,
    assign,  // target, value
    choice,  // condition, then, else: both `if` and ?:
    call,    // callee, arguments
    index,   // array, subscript
    member,  // object; `text` is the field, and `qualifier` is . or ->
    list,
    cast,
    lambda,
    block,    // if `text` is not empty, the last statement gives its value
    declare,  // name or list of names, and perhaps a value
    give,     // `return`
  };

  Kind kind = nothing;
  std::uint32_t line = 0;
  const char* at = nullptr;
  std::string_view text{};
  /// The "std" of std::min.
  std::string_view qualifier{};
  std::vector<Syntax> parts{};
  std::shared_ptr<const Type> type{};
  std::shared_ptr<const Function> function{};
};

/// What matters of a declared type.
struct Type {
  /// Its words without qualifiers, separated by blanks; empty where none is declared.
  std::string words;
  bool is_pointer = false;
  bool is_reference = false;
  bool is_array = false;
  /// An array that is copied when it is assigned or passed, as std::array is.
  bool owns = false;
  bool is_constant = false;
  bool is_static = false;
  /// A parameter that the callee only writes, as GLSL's `out`.
  bool is_output = false;
  Syntax length;
  /// The expression in typeof(...), whose `text` is "&" where decltype makes a reference of it.
  Syntax like;

  bool same_as(const Type& other) const {
    return words == other.words && is_pointer == other.is_pointer && is_array == other.is_array;
  }
};

struct Parameter {
  Lexeme name;
  Type type;
  Syntax fallback;
};

struct Function {
  Lexeme name;
  /// From the start of the definition to the body; and the body, inside its braces.
  Lexemes head{}, body{};
  Lexemes parameter_list{};
  /// The template parameters that are numbers.
  std::vector<std::string_view> constants{};
  Type result{};
  bool is_macro = false;
  /// A lambda that copies the variables around it.
  bool copies = false;
  /// The namespaces and classes around it, such as "net::Sorter::".
  std::string scope{};

  // Parsed when the function is first run.
  mutable std::vector<Parameter> parameters{};
  mutable std::optional<Syntax> code{};
};

}  // namespace weft::code
