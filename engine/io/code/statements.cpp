// The parser's statements: declarations, assignments, calls, `if` and `return`.
#include <algorithm>

#include "engine/io/code/parser.hpp"
#include "engine/io/code/types.hpp"

namespace weft::code {
namespace {

constexpr std::string_view flow_keywords =
    "for foreach while loop do switch match case goto break continue try catch except finally with "
    "else elif elseif defer go yield await asm __asm __asm__ del delete global nonlocal select";

bool always_returns(const Syntax& node) {
  if (node.kind == Syntax::block) return !node.parts.empty() && always_returns(node.parts.back());
  return node.kind == Syntax::give ||
         (node.kind == Syntax::choice && always_returns(node.parts[1]) &&
          always_returns(node.parts[2]));
}

}  // namespace

Syntax Parser::whole_block() {
  Syntax whole = statements(peek(), true);
  if (peek().kind != Lexeme::end) unexpected("a statement");
  return whole;
}

Syntax Parser::block(bool ends_function) {
  const Lexeme& start = peek();
  expect("{");
  Syntax whole = statements(start, ends_function);
  expect("}");
  return whole;
}

// What follows "if (c) return" is its `else`. So both arms of a choice return, or neither does.
Syntax Parser::statements(const Lexeme& start, bool ends_function) {
  const Nested nested(*this);
  Syntax whole = node(Syntax::block, start.as(Lexeme::mark, ""));
  while (peek().kind != Lexeme::end && !peek().is("}")) {
    if (skip(";")) continue;
    const std::size_t before = whole.parts.size();
    statement(whole.parts);
    if (whole.parts.size() == before) continue;
    const bool has_value =
        dialect_ == Dialect::julia || (dialect_ == Dialect::rust && !lexemes_[at_ - 1].is(";"));
    whole.text = has_value ? "{" : "";
    Syntax& last = whole.parts.back();
    if (last.kind != Syntax::choice ||
        always_returns(last.parts[1]) == always_returns(last.parts[2]))
      continue;
    Syntax& open = last.parts[always_returns(last.parts[1]) ? 2 : 1];
    Syntax rest = statements(peek(), ends_function);
    if (ends_function) rest = node(Syntax::give, start, std::move(rest));
    whole.text = "{";
    open = node(Syntax::block, start.as(Lexeme::mark, "{"), std::move(open), std::move(rest));
  }
  return whole;
}

Syntax Parser::lone_statement() {
  Syntax whole = node(Syntax::block, peek().as(Lexeme::mark, "{"));
  if (!skip(";")) statement(whole.parts);
  return whole;
}

Lexemes Parser::take_until(std::string_view marks) {
  const std::size_t first = at_;
  while (peek().kind != Lexeme::end && !peek().is_any(marks) && !peek().closes()) {
    if (peek().opens()) {
      take_bracketed();
    } else {
      take();
    }
  }
  return lexemes_.subspan(first, at_ - first);
}

// Macros are often used without a semicolon.
void Parser::end_statement() {
  if (skip(";") || peek().is("}") || peek().kind == Lexeme::end || peek().starts_line) return;
  if (!lexemes_[at_ - 1].is_any(") }")) unexpected("';'");
}

void Parser::statement(std::vector<Syntax>& into) {
  const Nested nested(*this);
  const Lexeme& start = peek();
  if (start.is("{") || (start.is("unsafe") && take().is("unsafe"))) return into.push_back(block());
  if (start.is("if")) return into.push_back(if_statement());
  if (start.is("do") && peek(1).is("{")) return into.push_back(once_loop());
  if (start.is_any("def fn function") && peek(1).kind == Lexeme::word)
    return into.push_back(nested_function());
  if (start.is_any("#include #cfg") || (start.is_any(flow_keywords) && !peek(1).is_any("= , .")))
    source_.fail_at(start.at, "cannot read {}: only straight-line code is a network",
                    excerpt(start.at));
  if (start.is_any("using use import typedef pass") && !peek(1).is_any("( = , [")) {
    take_until(";");
  } else if (start.is_any("assert throw raise") && !peek(1).is("(")) {
    const Lexeme& word = take();
    into.push_back(node(Syntax::call, word, node(Syntax::name, word), tuple()));
    take_until(";");
  } else if (skip("return")) {
    into.push_back(node(Syntax::give, start));
    // JavaScript ends the statement with the line.
    const bool is_cut = dialect_ == Dialect::c && peek().starts_line &&
                        (peek().is("[") || kin_of(source_.name) == Kin::javascript);
    if (!peek().is_any("; }") && peek().kind != Lexeme::end && !is_cut)
      into.back().parts.push_back(expression());
  } else if (start.is_any("let var local") && !peek(1).is_any("= , .")) {
    keyword_declaration(into);
  } else if (at_declaration()) {
    start.is("const") && (!has_preprocessor(dialect_) || peek(1).is("["))
        ? keyword_declaration(into)
        : c_declaration(into);
  } else {
    into.push_back(expression());
  }
  end_statement();
}

Syntax Parser::if_statement() {
  const Nested nested(*this);
  const Lexeme start = take().as(Lexeme::word, "if");
  skip("constexpr");
  const bool is_c = has_preprocessor(dialect_) && peek().is("(");
  Syntax condition = is_c ? parenthesised() : conditional();
  Syntax then = is_c ? lone_statement() : block();
  Syntax otherwise;
  if (peek().is_any("elif elseif") || (peek().is("else") && peek(1).is("if") && skip("else"))) {
    otherwise = if_statement();
  } else if (skip("else")) {
    otherwise = is_c ? lone_statement() : block();
  }
  return node(Syntax::choice, start, std::move(condition), std::move(then), std::move(otherwise));
}

// "do { ... } while (0)" makes one statement of several.
Syntax Parser::once_loop() {
  const Lexeme& start = take();
  Syntax body = block();
  if (!peek().is("while") || !peek(1).is("(") || !peek(2).is_any("0 false") || !peek(3).is(")"))
    source_.fail_at(start.at, "cannot read this loop: only straight-line code is a network");
  at_ += 4;
  skip(";");
  return body;
}

Syntax Parser::nested_function() {
  take();
  const Lexeme& named = take();
  take_until("(");
  const Lexemes parameters = take_bracketed();
  take_until("{ ;");
  return node(Syntax::declare, named, node(Syntax::name, named),
              finish_lambda(named, parameters, false));
}

// "let mut t: T = a", "var t T = a" or "let (a, b) = f(a, b)".
void Parser::keyword_declaration(std::vector<Syntax>& into) {
  const Lexeme& start = take();
  do {
    Syntax made = node(Syntax::declare, start);
    const bool bracketed = peek().is_any("( [");
    Syntax names = node(Syntax::list, start);
    if (bracketed) take();
    do {
      skip("mut");
      names.parts.push_back(name());
    } while ((bracketed || is_line_based(dialect_)) && skip(",") && !peek().closes());
    if (bracketed && !skip(")")) expect("]");
    made.parts.push_back(bracketed || names.parts.size() > 1 ? names : names.parts[0]);
    const Lexemes type = take_until(has_preprocessor(dialect_) ? "= ; ," : "= ;");
    made.type = std::make_shared<Type>(read_type(source_, dialect_, type));
    if (skip("=")) made.parts.push_back(is_line_based(dialect_) ? tuple() : assignment());
    into.push_back(std::move(made));
  } while (skip(","));
}

// How far ahead the first name that a declaration in the manner of C declares is; 0 for none.
std::size_t Parser::declared_name() const {
  std::size_t words = 0;
  for (std::size_t ahead = 0; ahead < 128; ++ahead) {
    const Lexeme& lexeme = peek(ahead);
    if (ahead > 0 && lexeme.starts_line) return 0;
    if (lexeme.is_any("typeof __typeof __typeof__ decltype") && peek(ahead + 1).is("(")) {
      ahead = closing(lexemes_, at_ + ahead + 1) - at_;
      ++words;
    } else if (lexeme.kind == Lexeme::word) {
      const bool is_last =
          peek(ahead + 1).is_any("= ; , ( {") ||
          (peek(ahead + 1).is("[") && !lexeme.is("auto") &&
           (words > 1 || !peek(ahead + 2).is("]") || !peek().is_any("const final")));
      if (is_last && words > 0 && !peek(ahead - 1).is("::")) return ahead;
      if (ahead == 0 || !peek(ahead - 1).is("::")) ++words;
    } else if (words > 0 && lexeme.is("<") && after_angles(lexemes_, at_ + ahead)) {
      ahead = after_angles(lexemes_, at_ + ahead).value_or(0) - at_ - 1;
    } else if (words > 0 && lexeme.is("[") && peek(ahead + 1).is("]")) {
      ++ahead;
    } else if (words > 0 && lexeme.is("[")) {
      return peek(ahead - 1).is_any("auto const & &&") ? ahead : 0;
    } else if (!lexeme.is("::") && (words == 0 || !lexeme.is_any("* & &&"))) {
      return 0;
    }
  }
  return 0;
}

bool Parser::at_declaration() const {
  if (peek().is_any("let var const") && !peek(1).is_any("= , .")) return true;
  return has_preprocessor(dialect_) && !peek().is_any("return else new") && declared_name() > 0;
}

// The type is that of the expression in the parentheses at `open`. Unless a template such as
// std::decay_t wraps it, decltype keeps a reference, and makes one of v[0], *p and (a).
Syntax Parser::typed_like(Lexemes type, std::size_t open) const {
  const Lexemes inside = type.subspan(open + 1, closing(type, open) - open - 1);
  if (inside.empty() || inside[0].is("auto"))
    source_.fail_at(type[0].at, "cannot tell whether this declares a reference");
  const bool keeps = type[open - 1].is("decltype") && !type.back().is_any("> type");
  Syntax like = node(Syntax::unary, inside[0].as(Lexeme::mark, keeps ? "decltype" : "typeof"),
                     Parser(source_, dialect_, inside, depth_).whole_expression());
  const Syntax& inner = like.parts[0];
  if (keeps && (inner.kind == Syntax::index || inner.text == "*" || inside[0].is("(")))
    like.text = "&";
  return like;
}

void Parser::c_declaration(std::vector<Syntax>& into) {
  const Lexeme& start = peek();
  std::size_t length = declared_name();
  if (length == 0) unexpected("a declaration");
  while (length > 1 && peek(length - 1).is_any("* & && const restrict __restrict")) --length;
  const Lexemes shared = lexemes_.subspan(at_, length);
  at_ += length;
  do {
    std::vector<Lexeme> said(shared.begin(), shared.end());
    const auto open = std::ranges::find(shared, "(", &Lexeme::text);
    if (open != shared.end()) said.clear();
    while (peek().is_any("* & && const restrict __restrict")) said.push_back(take());
    Syntax made = node(Syntax::declare, start, peek().is("[") ? list() : name());
    for (std::size_t first = at_; peek().is("["); first = at_) {
      take_bracketed();
      said.insert(said.end(), &lexemes_[first], &lexemes_[at_ - 1] + 1);
    }
    Type type = read_type(source_, dialect_, said);
    if (open != shared.end())
      type.like = typed_like(shared, static_cast<std::size_t>(open - shared.begin()));
    made.type = std::make_shared<Type>(std::move(type));
    if (skip("=")) {
      made.parts.push_back(assignment());
    } else if (peek().is_any("( {")) {
      Syntax values = list();
      const bool is_one = values.parts.size() == 1 && !made.type->is_array;
      made.parts.push_back(is_one ? std::move(values.parts[0]) : std::move(values));
    }
    into.push_back(std::move(made));
  } while (skip(","));
}

}  // namespace weft::code
