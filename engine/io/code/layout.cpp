#include "engine/io/code/layout.hpp"

#include <algorithm>

namespace weft::code {
namespace {

// A line goes on inside brackets, and after an operator. In Go, braces are blocks.
std::vector<Lexemes> logical_lines(Lexemes lexemes, Dialect dialect) {
  std::vector<Lexemes> lines;
  std::size_t start = 0;
  std::ptrdiff_t depth = 0;
  for (std::size_t at = 0; at < lexemes.size(); ++at) {
    const Lexeme& lexeme = lexemes[at];
    if (declares_by_assigning(dialect) || !lexeme.is_any("{ }"))
      depth += (lexeme.opens() ? 1 : 0) - (lexeme.closes() ? 1 : 0);
    const bool goes_on = depth > 0 || (dialect != Dialect::python &&
                                       lexeme.is_any(", = := + - * / ? : && || & | ^ ."));
    if (at + 1 < lexemes.size() && (goes_on || !lexemes[at + 1].starts_line)) continue;
    lines.push_back(lexemes.subspan(start, at + 1 - start));
    start = at + 1;
  }
  return lines;
}

class Bracer {
 public:
  explicit Bracer(const Source& source) : source_(source) {}

  void add_plain(Lexemes line) {
    out_.insert(out_.end(), line.begin(), line.end());
    put(";");
  }

  void add_python(Lexemes line) {
    const std::size_t indent = indentation(line[0]);
    if (opened_ && indent > last_indent_) {
      indents_.push_back(last_indent_);
    } else if (opened_) {
      source_.fail_at(line[0].at, "expected an indented block");
    } else if (!out_.empty() && indent > last_indent_) {
      source_.fail_at(line[0].at, "this line is indented, but no block opens before it");
    }
    for (; !indents_.empty() && indent <= indents_.back(); indents_.pop_back()) put("}");
    last_indent_ = indent;
    opened_ = false;
    if (line[0].is("@")) return note_decorator(line);
    if (!line[0].is_any("def class if elif else for while try except finally with match case"))
      return add_plain(line);
    std::size_t colon = 0;
    while (colon < line.size() && !line[colon].is(":"))
      colon = line[colon].opens() ? closing(line, colon) + 1 : colon + 1;
    if (colon >= line.size()) return add_plain(line);
    out_.insert(out_.end(), line.begin(), line.begin() + static_cast<std::ptrdiff_t>(colon));
    put("{");
    if (decorator_ != nullptr && line[0].is("def"))
      out_.push_back(
          decorator_->as(Lexeme::fault, "a decorator may change what the function does"));
    decorator_ = nullptr;
    opened_ = colon + 1 == line.size();
    if (opened_) return;
    add_plain(line.subspan(colon + 1));
    put("}");
  }

  void add_julia(Lexemes line) {
    while (line.size() > 2 && line[0].is("@") && line[1].is_any(julia_hints))
      line = line.subspan(2);
    const std::size_t equals = short_definition(line);
    if (equals > 0) out_.push_back(line[0].as(Lexeme::word, "function"));
    bool in_header = false;
    std::ptrdiff_t depth = 0;
    for (std::size_t at = 0; at < line.size(); ++at) {
      const Lexeme& lexeme = line[at];
      depth += (lexeme.opens() ? 1 : 0) - (lexeme.closes() ? 1 : 0);
      if (lexeme.is("@") && at + 1 < line.size() && line[at + 1].is_any(julia_hints)) {
        ++at;
      } else if (lexeme.is_any("{ }")) {
        out_.push_back(lexeme.as(Lexeme::mark, lexeme.is("{") ? "<" : ">"));
      } else if (depth == 0 && ((in_header && lexeme.is(";")) || lexeme.is("begin") ||
                                (equals > 0 && at == equals))) {
        out_.push_back(lexeme.as(Lexeme::mark, "{"));
        in_header = false;
      } else if (depth == 0 && lexeme.is_any("end else elseif catch finally")) {
        if (std::exchange(in_header, false)) put("{");
        out_.push_back(lexeme.as(Lexeme::mark, "}"));
        if (!lexeme.is("end")) out_.push_back(lexeme);
        if (lexeme.is("else")) put("{");
        in_header = !lexeme.is_any("end else");
      } else {
        out_.push_back(lexeme);
        in_header = in_header || (depth == 0 && lexeme.is_any(julia_blocks));
      }
    }
    put(in_header ? "{" : equals > 0 ? "}" : ";");
  }

  std::vector<Lexeme> finish() && {
    if (opened_) put("}");
    for (; !indents_.empty(); indents_.pop_back()) put("}");
    return std::move(out_);
  }

 private:
  static constexpr std::string_view julia_hints = "inline noinline inbounds fastmath";
  static constexpr std::string_view julia_blocks =
      "function macro if for while let do try quote module struct";

  void note_decorator(Lexemes line) {
    const auto open = std::ranges::find(line, "(", &Lexeme::text);
    if (!open[-1].is_any("jit njit staticmethod classmethod cache lru_cache script compile"))
      decorator_ = line.data();
  }

  void put(std::string_view mark) {
    if (!out_.empty()) out_.push_back(out_.back().as(Lexeme::mark, mark));
  }

  std::size_t indentation(const Lexeme& first) const {
    const char* start = first.at;
    while (start > source_.text.data() && start[-1] != '\n' && start[-1] != soft_line_end) --start;
    std::size_t column = 0;
    for (; start < first.at; ++start) column = *start == '\t' ? column / 8 * 8 + 8 : column + 1;
    return column;
  }

  // The place of the = in "f(a, b) = ..."; 0 if the line is no such definition.
  static std::size_t short_definition(Lexemes line) {
    if (line.size() < 4 || line[0].kind != Lexeme::word || !line[1].is("(") ||
        line[0].is_any(julia_blocks))
      return 0;
    std::size_t at = closing(line, 1) + 1;
    if (at < line.size() && line[at].is_any("where ::")) {
      while (at < line.size() && !line[at].is("=")) ++at;
    }
    return at < line.size() && line[at].is("=") ? at : 0;
  }

  const Source& source_;
  std::vector<Lexeme> out_;
  std::vector<std::size_t> indents_;   // of the header of each open block
  const Lexeme* decorator_ = nullptr;  // one that Weft does not know, above the next function
  std::size_t last_indent_ = 0;
  bool opened_ = false;  // the last line ended in a colon
};

}  // namespace

std::vector<Lexeme> with_braces(const Source& source, Lexemes lexemes, Dialect dialect) {
  Bracer bracer(source);
  for (const Lexemes line : logical_lines(lexemes, dialect)) {
    if (dialect == Dialect::python) {
      bracer.add_python(line);
    } else if (dialect == Dialect::julia) {
      bracer.add_julia(line);
    } else {
      bracer.add_plain(line);
    }
  }
  return std::move(bracer).finish();
}

}  // namespace weft::code
