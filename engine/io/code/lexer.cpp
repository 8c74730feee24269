#include "engine/io/code/lexer.hpp"

#include <algorithm>
#include <charconv>
#include <cstring>

namespace weft::code {
namespace {

constexpr std::string_view directives =
    "define undef if ifdef ifndef elif elifdef elifndef else endif include";

class Lexer {
 public:
  Lexer(const Source& source, Dialect dialect)
      : source_(source), dialect_(dialect), at_(source.text.c_str()) {}

  std::vector<Lexeme> run() {
    std::vector<Lexeme> lexemes;
    for (skip_blanks(); *at_ != '\0'; skip_blanks()) {
      if (lexemes.size() == max_lexemes)
        source_.fail_at(at_, "the code is past the limit of {} words and marks", max_lexemes);
      const char* start = at_;
      const std::uint32_t line = line_;
      if (starts_line_) in_directive_ = *at_ == '#';
      const Lexeme::Kind kind = pass_lexeme();
      lexemes.push_back({{start, at_}, start, line, 0, kind, starts_line_, after_blank_});
      starts_line_ = after_blank_ = false;
    }
    return lexemes;
  }

 private:
  bool at(std::string_view text) const { return std::strncmp(at_, text.data(), text.size()) == 0; }
  bool is_c_like() const { return !declares_by_assigning(dialect_); }

  bool at_hash_comment() const {
    if (*at_ != '#' || (in_directive_ && !starts_line_)) return false;
    if (dialect_ == Dialect::rust) return !at("#[") && !at("#![");
    if (!has_preprocessor(dialect_) || !starts_line_) return true;
    const char* word = at_ + 1 + std::strspn(at_ + 1, " \t");
    const char* end = word;
    while (is_word_character(*end)) ++end;
    return !is_among({word, end}, directives);
  }

  bool pass_splice() {
    const std::size_t blanks = *at_ == '\\' ? std::strspn(at_ + 1, " \t\r") : 0;
    if (*at_ != '\\' || (at_[1 + blanks] != '\n' && at_[1 + blanks] != '\0')) return false;
    at_ += 1 + blanks;
    if (*at_ == '\n') advance();
    return true;
  }

  void advance() { line_ += *at_++ == '\n' ? 1 : 0; }

  // Java reads \uXXXX before all else, even in a comment or a string. 0 if there is none here.
  unsigned escaped_character() const {
    const bool may_be_java = dialect_ == Dialect::c && kin_ != Kin::javascript && !is_surely_c_;
    if (!may_be_java || !at("\\u")) return 0;
    const char* digits = at_ + 2;
    for (int more = 0; *digits == 'u' && more < 100; ++more) ++digits;
    unsigned code = 0;
    return std::from_chars(digits, digits + strnlen(digits, 4), code, 16).ptr == digits + 4 ? code
                                                                                            : 0;
  }

  void refuse_escape_of(std::string_view characters) const {
    if (const unsigned code = escaped_character();
        code > 0 && code < 128 && characters.find(static_cast<char>(code)) != npos)
      source_.fail_at(at_, "in Java this escape may end the comment or the string: remove it");
  }

  void refuse_hidden_line_end() const {
    refuse_escape_of("\n\r");
    const bool ends_line =
        (*at_ == '\r' && at_[-1] != '\r' && !std::strchr("\n", at_[std::strspn(at_, " \t\r")])) ||
        (dialect_ == Dialect::c && !is_surely_c_ &&
         (at("\u2028") || at("\u2029") || at("\xC2\x85")));
    const bool joins_lines = has_preprocessor(dialect_) && kin_ <= Kin::c && at("?\?/") &&
                             at_[3 + std::strspn(at_ + 3, " \t\r")] == '\n';
    if (ends_line || joins_lines)
      source_.fail_at(at_, "compilers differ on where this comment ends: remove this character");
  }

  // In C, a backslash carries even a comment over to the next line. In Java it does not.
  void pass_line_comment() {
    const bool splices = has_preprocessor(dialect_) && kin_ <= Kin::c;
    while (*at_ != '\n' && *at_ != '\0') {
      const char* backslash = at_;
      refuse_hidden_line_end();
      if (!splices || !pass_splice()) {
        ++at_;
      } else if (const char next = at_[std::strspn(at_, " \t\r")];
                 !is_surely_c_ && next != '\n' && next != '/' && next != '\0') {
        source_.fail_at(backslash,
                        "this backslash makes the next line a comment in C, but not in Java: "
                        "remove it, or give the file its language's ending");
      }
    }
  }

  void pass_block_comment(std::string_view open, std::string_view close) {
    const char* start = at_;
    const bool nests = dialect_ == Dialect::rust || dialect_ == Dialect::julia;
    at_ += 2;
    for (std::size_t depth = 1; depth > 0;) {
      if (*at_ == '\0') source_.fail_at(start, "the file is cut short inside this comment");
      refuse_escape_of("*/");
      if (at(close) || (nests && at(open))) {
        depth = at(close) ? depth - 1 : depth + 1;
        at_ += 2;
      } else {
        advance();
      }
    }
  }

  void skip_blanks() {
    for (;; after_blank_ = true) {
      if (*at_ == '\n' || *at_ == soft_line_end) {
        starts_line_ = true;
        ++line_;
        ++at_;
      } else if (*at_ == ' ' || *at_ == '\t' || *at_ == '\r' || *at_ == '\f') {
        ++at_;
      } else if (at("\xC2\xA0")) {
        at_ += 2;
      } else if (dialect_ == Dialect::julia && at("#=")) {
        pass_block_comment("#=", "=#");
      } else if (is_c_like() && at("/*")) {
        pass_block_comment("/*", "*/");
      } else if ((is_c_like() && at("//")) || at_hash_comment()) {
        pass_line_comment();
      } else if (!pass_splice()) {
        return;
      }
    }
  }

  // A quote that nothing closes on its line is a mark, such as that of a lifetime in Rust.
  bool pass_string() {
    if (*at_ != '"' && *at_ != '\'') return false;
    if (dialect_ == Dialect::rust && *at_ == '\'' && at_[1] != '\\' &&
        (at_[1] == '\0' || at_[2] != '\''))
      return false;
    const bool is_long = at("\"\"\"") || at("'''");
    const std::string_view quotes(at_, is_long ? 3 : 1);
    const auto [start, line] = std::pair(at_, line_);
    if (!is_long && start < unclosed_until_[*start == '"' ? 1 : 0]) return false;
    for (at_ += quotes.size(); !at(quotes); advance()) {
      if (*at_ == '\0' && is_long)
        source_.fail_at(start, "the file is cut short inside this string");
      if (*at_ == '\0' || (*at_ == '\n' && !is_long)) {
        unclosed_until_[*start == '"' ? 1 : 0] = std::exchange(at_, start);
        line_ = line;
        return false;
      }
      refuse_escape_of("\"\\");
      if (*at_ == '\\' && at_[1] != '\0') advance();
    }
    at_ += quotes.size();
    return true;
  }

  void pass_word() {
    while ((is_word_character(*at_) || *at_ == '$') && !at("\xC2\xA0")) ++at_;
  }

  Lexeme::Kind pass_lexeme() {
    if (is_digit(*at_) || (*at_ == '.' && is_digit(at_[1]) && has_preprocessor(dialect_))) {
      pass_word();
      if (*at_ == '.' && at_[1] != '.' && (is_digit(at_[1]) || dialect_ != Dialect::rust)) {
        ++at_;
        pass_word();
      }
      return Lexeme::number;
    }
    if (is_word_character(*at_) || *at_ == '$') {
      pass_word();
      if (dialect_ == Dialect::julia && at("!(")) ++at_;
      return Lexeme::word;
    }
    if (pass_string()) return Lexeme::string;
    // ">>" stays two marks, since it may close two lists of template arguments.
    const std::string_view rest(at_, strnlen(at_, 3));
    constexpr std::string_view pairs =
        ":: -> => := ++ -- && || == != <= >= += -= *= /= %= ^= &= |= << ## // ..";
    at_ += is_among(rest, "... <<= >>= <=>")                       ? rest.size()
           : rest.size() > 1 && is_among(rest.substr(0, 2), pairs) ? 2
                                                                   : 1;
    return Lexeme::mark;
  }

  const Source& source_;
  const Dialect dialect_;
  const Kin kin_ = kin_of(source_.name);
  const bool is_surely_c_ = kin_ == Kin::c || dialect_ == Dialect::glsl ||
                            source_.text.find("#define") != npos ||
                            source_.text.find("#include") != npos;
  const char* at_;
  std::uint32_t line_ = 1;
  bool starts_line_ = true;
  bool after_blank_ = false;
  bool in_directive_ = false;
  // For ' and ": no string starts before here. Searching again would take quadratic time.
  std::array<const char*, 2> unclosed_until_{at_, at_};
};

}  // namespace

std::vector<Lexeme> lex(const Source& source, Dialect dialect) {
  return Lexer(source, dialect).run();
}

std::size_t closing(Lexemes lexemes, std::size_t open) {
  std::size_t depth = 0;
  for (std::size_t at = open; at < lexemes.size(); ++at) {
    if (lexemes[at].opens()) ++depth;
    if (lexemes[at].closes() && --depth == 0) return at;
  }
  return lexemes.size();
}

std::vector<Lexemes> split_at_commas(Lexemes lexemes, bool angles) {
  std::vector<Lexemes> parts;
  std::size_t start = 0;
  std::ptrdiff_t depth = 0;
  for (std::size_t at = 0; at < lexemes.size(); ++at) {
    const Lexeme& lexeme = lexemes[at];
    if (lexeme.opens() || (angles && lexeme.is("<"))) ++depth;
    if (lexeme.closes() || (angles && lexeme.is(">"))) --depth;
    if (depth > 0 || !lexeme.is(",")) continue;
    parts.push_back(lexemes.subspan(start, at - start));
    start = at + 1;
  }
  if (start < lexemes.size()) parts.push_back(lexemes.subspan(start));
  return parts;
}

std::string excerpt(const char* at) {
  const std::string_view rest(at, strnlen(at, 200));
  return quote(trim(rest.substr(0, rest.find_first_of(";\n"))));
}

}  // namespace weft::code
