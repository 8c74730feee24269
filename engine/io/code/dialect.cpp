#include "engine/io/code/dialect.hpp"

#include <algorithm>
#include <optional>

#include "engine/support/text.hpp"

namespace weft::code {
namespace {

std::string_view ending_of(std::string_view file) {
  return file.substr(std::min(file.rfind('.'), file.size()));
}

std::optional<Dialect> by_ending(std::string_view file) {
  const std::string_view ending = ending_of(file);
  if (kin_of(file) != Kin::unknown) return Dialect::c;
  if (is_among(ending, ".glsl .frag .vert .comp .hlsl .slang")) return Dialect::glsl;
  if (ending == ".rs") return Dialect::rust;
  if (ending == ".go") return Dialect::go;
  if (ending == ".py") return Dialect::python;
  if (ending == ".jl") return Dialect::julia;
  return std::nullopt;
}

// As in "a[0], a[1] = ...".
bool assigns_a_tuple(std::string_view line) {
  const std::size_t equals = line.find('=');
  if (equals == std::string_view::npos) return false;
  const std::string_view targets = trim(line.substr(0, equals));
  const std::string_view first = trim(targets.substr(0, targets.find(',')));
  return first.size() < targets.size() && first.find_first_of(" (") == std::string_view::npos &&
         !first.starts_with('[');
}

std::optional<Dialect> by_line(std::string_view line) {
  const auto has = [&](std::string_view part) { return line.find(part) != line.npos; };
  const std::string_view word = line.substr(0, line.find_first_of(" ("));
  if (word == "def" ||
      (is_among(word, "if elif") && !has("?") && !has("::") && has(":") && !has(":=") && !has("{")))
    return Dialect::python;
  if (word == "func") return Dialect::go;
  if (word == "fn" || has(" fn ") || has("let mut ") || word == "macro_rules!")
    return Dialect::rust;
  if (line == "end" || is_among(word, "@inline @inbounds elseif")) return Dialect::julia;
  if (is_among(word, "#version uniform vec2 vec3 vec4") || has("inout ")) return Dialect::glsl;
  return std::nullopt;
}

}  // namespace

Kin kin_of(std::string_view file) {
  const std::string_view ending = ending_of(file);
  return is_among(ending, ".c .h .cc .cpp .cxx .hh .hpp .cu .cl") ? Kin::c
         : is_among(ending, ".java .cs")                          ? Kin::java
         : is_among(ending, ".js .mjs")                           ? Kin::javascript
                                                                  : Kin::unknown;
}

Dialect detect_dialect(std::string_view file, std::string_view text) {
  if (const auto dialect = by_ending(file)) return *dialect;
  bool tuples = false;
  bool c_like = false;
  bool in_comment = false;
  for (std::string_view line : split(text, '\n')) {
    line = trim(line.substr(0, line.find("//")));
    const bool commented = in_comment || line.starts_with("/*");
    if (line.find("/*") != line.npos) in_comment = true;
    if (line.find("*/") != line.npos) in_comment = false;
    if (commented || line.starts_with("# ")) continue;
    if (const auto dialect = by_line(line)) return *dialect;
    tuples = tuples || assigns_a_tuple(line);
    c_like = c_like || line.ends_with(';') || line.starts_with("#define");
  }
  return tuples && !c_like ? Dialect::script : Dialect::c;
}

}  // namespace weft::code
