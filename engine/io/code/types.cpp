#include "engine/io/code/types.hpp"

#include <algorithm>

#include "engine/io/code/parser.hpp"

namespace weft::code {
namespace {

constexpr std::string_view qualifiers =
    "const constexpr final readonly static volatile register restrict __restrict __restrict__ mut "
    "inline extern typename struct std in out inout ref highp mediump lowp uniform public private";
constexpr std::string_view owning = "array vector Vec deque";
constexpr std::string_view viewing =
    "span Span NTuple SVector MVector Vector AbstractVector list List";

// A length that Weft cannot read is one that it does not know.
Syntax length_in(const Source& source, Dialect dialect, Lexemes lexemes) {
  if (!lexemes.empty() && lexemes[0].is("static")) lexemes = lexemes.subspan(1);
  if (lexemes.empty() || lexemes.size() > 16) return {};
  try {
    return Parser(source, dialect, lexemes).whole_expression();
  } catch (const Error&) {
    return {};
  }
}

std::size_t first_of(Lexemes lexemes, std::string_view marks) {
  std::size_t at = 0;
  while (at < lexemes.size() && !lexemes[at].is_any(marks))
    at = lexemes[at].opens() ? closing(lexemes, at) + 1 : at + 1;
  return std::min(at, lexemes.size());
}

// In C the name is the last word, or the one in "(*name)" or "(&name)".
std::size_t place_of_name(Lexemes lexemes) {
  std::size_t name = lexemes.size();
  for (std::size_t at = 0; at < lexemes.size(); ++at) {
    if (lexemes[at].is("(") && at + 2 < lexemes.size() && lexemes[at + 1].is_any("* &"))
      return at + 2;
    if (lexemes[at].kind == Lexeme::word) name = at;
    if (lexemes[at].opens()) {
      at = closing(lexemes, at);
    } else if (lexemes[at].is("<")) {
      at = after_angles(lexemes, at).value_or(at + 1) - 1;
    }
  }
  return name;
}

}  // namespace

std::optional<std::size_t> after_angles(Lexemes lexemes, std::size_t open) {
  constexpr std::size_t longest = 96;
  std::size_t depth = 0;
  for (std::size_t at = open; at < std::min(lexemes.size(), open + longest); ++at) {
    const Lexeme& lexeme = lexemes[at];
    if (lexeme.is("<")) ++depth;
    if (lexeme.is(">") && --depth == 0) return at + 1;
    if (lexeme.kind == Lexeme::mark && !lexeme.is_any("< > , :: * & + - / ..."))
      return std::nullopt;
  }
  return std::nullopt;
}

Type read_type(const Source& source, Dialect dialect, Lexemes lexemes) {
  Type type;
  for (std::size_t at = 0; at < lexemes.size(); ++at) {
    const Lexeme& lexeme = lexemes[at];
    if (lexeme.is("*") || (lexeme.is("&") && dialect == Dialect::rust)) {
      type.is_pointer = true;
    } else if (lexeme.is_any("& && inout out ref")) {
      type.is_reference = true;
      type.is_output = type.is_output || lexeme.is("out");
    } else if (lexeme.is("[") && !type.is_array) {
      Lexemes inside = lexemes.subspan(at + 1, closing(lexemes, at) - at - 1);
      if (dialect == Dialect::rust) {
        inside = inside.subspan(std::min(first_of(inside, ";") + 1, inside.size()));
      } else {
        at += inside.size();
      }
      type.is_array = true;
      type.owns = !inside.empty() && dialect != Dialect::c;
      type.length = length_in(source, dialect, inside);
    } else if (lexeme.is(";")) {
      break;
    } else if ((lexeme.is_any(owning) || lexeme.is_any(viewing)) && !type.is_array) {
      type.is_array = true;
      type.owns = lexeme.is_any(owning);
      const auto end = after_angles(lexemes, at + 1);
      if (!end || !lexemes[at + 1].is("<")) continue;
      const auto arguments = split_at_commas(lexemes.subspan(at + 2, *end - at - 3), true);
      if (arguments.size() == 2)
        type.length = length_in(source, dialect, arguments[dialect == Dialect::julia ? 0 : 1]);
    } else if (lexeme.kind == Lexeme::word && !lexeme.is_any(qualifiers)) {
      // Go's int has 64 bits, and Python's types promise nothing.
      const std::string_view word = dialect == Dialect::go && lexeme.is("int") ? "int64"
                                    : dialect == Dialect::python               ? "any"
                                                                               : lexeme.text;
      type.words.append(type.words.empty() ? "" : " ").append(word);
    }
    type.is_constant = type.is_constant || lexeme.is_any("const constexpr final readonly");
    type.is_static = type.is_static || lexeme.is("static");
  }
  return type;
}

std::vector<Parameter> read_parameters(const Source& source, Dialect dialect, Lexemes lexemes) {
  std::vector<Parameter> parameters;
  for (Lexemes part : split_at_commas(lexemes, dialect != Dialect::python)) {
    if (part.empty() || (part.size() == 1 && part[0].is("void"))) continue;
    if (part.back().is_any("self cls") && part.size() <= 3 && !has_preprocessor(dialect)) continue;
    Parameter& parameter = parameters.emplace_back();
    if (const std::size_t equals = first_of(part, "="); equals < part.size()) {
      parameter.fallback = Parser(source, dialect, part.subspan(equals + 1)).whole_expression();
      part = part.first(equals);
    }
    const bool name_first = !has_preprocessor(dialect) || first_of(part, ":") < part.size();
    const std::size_t name = part.empty() ? 0
                             : name_first ? (part[0].is("mut") ? 1 : 0)
                                          : place_of_name(part);
    if (name >= part.size() || first_of(part, "...") < part.size() ||
        (part[name].kind != Lexeme::word && !part[name].is("::"))) {
      source.fail_at(lexemes[0].at, "cannot read the parameters {}", excerpt(lexemes[0].at));
    }
    parameter.name = part[name];
    std::vector<Lexeme> rest(part.begin(), part.end());
    rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(name));
    parameter.type = read_type(source, dialect, rest);
  }
  // Go's "a, b, c int" gives all three that type.
  for (std::size_t i = parameters.size(); dialect == Dialect::go && i-- > 1;) {
    if (parameters[i - 1].type.words.empty()) parameters[i - 1].type = parameters[i].type;
  }
  return parameters;
}

}  // namespace weft::code
