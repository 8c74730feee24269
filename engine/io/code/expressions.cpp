// The parser's expressions. Operators have C's precedence, except that the other languages compare
// after their bitwise operators.
#include <algorithm>

#include "engine/io/code/numbers.hpp"
#include "engine/io/code/parser.hpp"
#include "engine/io/code/types.hpp"

namespace weft::code {
namespace {

int precedence(const Lexeme& op, Dialect dialect) {
  if (op.kind != Lexeme::mark && !op.is_any("and or")) return 0;
  const int comparison = has_preprocessor(dialect) ? 6 : 3;
  const int bitwise = has_preprocessor(dialect) ? 3 : 5;
  // Go and Julia count | and ^ as sums, and & as a product. Their shifts bind tighter than C's.
  if (dialect == Dialect::go || dialect == Dialect::julia) {
    if (op.is_any("| ^")) return 9;
    if (op.is("&")) return 10;
    if (op.is_any("<< >>")) return dialect == Dialect::go ? 10 : 11;
  }
  if (op.is_any(", ) ; ]")) return 0;
  if (op.is_any("|| or")) return 1;
  if (op.is_any("&& and")) return 2;
  if (op.is_any("== !=")) return comparison;
  if (op.is_any("< > <= >= <=>")) return comparison + 1;
  if (op.is_any("| ^ &")) return bitwise + (op.is("|") ? 0 : op.is("^") ? 1 : 2);
  if (op.is_any("<< >>")) return 8;
  if (op.is_any("+ -")) return 9;
  return op.is_any("* / % //") ? 10 : 0;
}

}  // namespace

Parser::Parser(const Source& source, Dialect dialect, Lexemes lexemes, std::size_t depth)
    : source_(source), dialect_(dialect), lexemes_(lexemes), depth_(depth) {
  end_.at = lexemes.empty() ? source.text.data() : lexemes.back().at;
}

void Parser::Nested::deepen() {
  if (++parser_.depth_ <= max_code_depth) return;
  parser_.depth_ = before_;
  parser_.source_.fail_at(parser_.peek().at,
                          "the code is nested more than {} deep, which is the limit",
                          max_code_depth);
}

const Lexeme& Parser::take() {
  const Lexeme& next = peek();
  if (next.kind == Lexeme::end || next.kind == Lexeme::fault) unexpected("more code");
  ++at_;
  return next;
}

bool Parser::skip(std::string_view text) { return peek().is(text) && take().is(text); }

void Parser::expect(std::string_view text) {
  if (!skip(text)) unexpected(quote(text));
}

void Parser::unexpected(std::string_view wanted) const {
  const Lexeme& found = peek();
  if (found.kind == Lexeme::fault)
    source_.fail_at(found.at, "{}: {}", excerpt(found.at), found.text);
  source_.fail_at(
      found.at, "expected {}, but found {}", wanted,
      found.kind == Lexeme::end ? "the end: is the code cut short?" : quote(found.text));
}

Lexemes Parser::take_bracketed() {
  if (!peek().opens()) unexpected("a bracket");
  const std::size_t close = closing(lexemes_, at_);
  if (close == lexemes_.size())
    source_.fail_at(peek().at, "this bracket never closes: is the code cut short?");
  const Lexemes inside = lexemes_.subspan(at_ + 1, close - at_ - 1);
  at_ = close + 1;
  return inside;
}

Syntax Parser::node(Syntax::Kind kind, const Lexeme& lexeme) {
  return {kind, lexeme.line, lexeme.at, lexeme.text};
}

Syntax Parser::whole_expression() {
  Syntax whole = assignment();
  if (peek().kind != Lexeme::end) unexpected("the end of the expression");
  return whole;
}

Syntax Parser::tuple() {
  const Lexeme& start = peek();
  Syntax first = conditional();
  if (!peek().is(",")) return first;
  Syntax all = node(Syntax::list, start, std::move(first));
  while (skip(",") && !peek().is_any("; ) = }")) all.parts.push_back(conditional());
  return all;
}

Syntax Parser::expression() {
  const Nested nested(*this);
  const Lexeme& start = peek();
  if (is_line_based(dialect_)) {
    Syntax left = tuple();
    if (dialect_ == Dialect::python && left.kind == Syntax::name && skip(":")) take_until("= ;");
    if (skip(":=")) return node(Syntax::declare, start, std::move(left), tuple());
    if (!peek().is_any("= += -= ^= &= |= *= /=")) return left;
    const Lexeme op = start.as(Lexeme::mark, take().text);
    return node(Syntax::assign, op, std::move(left), expression());
  }
  Syntax first = assignment();
  if (!peek().is(",")) return first;
  Syntax all = node(Syntax::block, start.as(Lexeme::mark, ","), std::move(first));
  while (skip(",") && !peek().is_any("; }") && peek().kind != Lexeme::end)
    all.parts.push_back(assignment());
  return all;
}

Syntax Parser::assignment() {
  const Nested nested(*this);
  const Lexeme& start = peek();
  Syntax left = conditional();
  if (!peek().is_any("= += -= *= /= %= ^= &= |= <<= >>=")) return left;
  const Lexeme op = start.as(Lexeme::mark, take().text);
  return node(Syntax::assign, op, std::move(left), assignment());
}

Syntax Parser::conditional() {
  const Nested nested(*this);
  const Lexeme choice = peek().as(Lexeme::mark, "?");
  Syntax first = binary(1);
  if (dialect_ == Dialect::python && skip("if")) {
    Syntax condition = binary(1);
    expect("else");
    return node(Syntax::choice, choice, std::move(condition), std::move(first), conditional());
  }
  if (!skip("?")) return first;
  Syntax then = is_line_based(dialect_) ? conditional() : expression();
  expect(":");
  return node(Syntax::choice, choice, std::move(first), std::move(then),
              is_line_based(dialect_) ? conditional() : assignment());
}

Syntax Parser::binary(int least_precedence) {
  Nested nested(*this);
  const Lexeme& start = peek();
  Syntax left = dialect_ == Dialect::python && skip("not")
                    ? node(Syntax::unary, start.as(Lexeme::mark, "!"), binary(3))
                    : unary();
  for (;; nested.deepen()) {
    const bool shifts = peek().is(">") && peek(1).is(">") && !peek(1).after_blank;
    Lexeme op = start.as(Lexeme::mark, shifts ? ">>" : peek().text);
    const int level = precedence(shifts ? op : peek(), dialect_);
    if (level < least_precedence) return left;
    at_ += shifts ? 2 : 1;
    if (level <= 2) op.text = level == 1 ? "||" : "&&";
    // Python and Julia chain comparisons, and Julia's ^ is a power.
    const bool chains = (level == 3 || level == 4) && left.kind == Syntax::binary &&
                        is_among(left.text, "< > <= >= == !=");
    if ((chains && declares_by_assigning(dialect_)) || (op.is("^") && dialect_ == Dialect::julia))
      op.text = "?";
    left = node(Syntax::binary, op, std::move(left), binary(level + 1));
    // A script may be in any of three languages, which differ on a shift beside another operator.
    if (dialect_ == Dialect::script && level == 8 &&
        std::ranges::count(left.parts, Syntax::binary, &Syntax::kind) > 0)
      left.text = "?";
  }
}

Syntax Parser::cast(const Lexeme& start, Lexemes type, Syntax operand) const {
  Syntax made = node(Syntax::cast, start, std::move(operand));
  made.type = std::make_shared<Type>(read_type(source_, dialect_, type));
  return made;
}

// "(T)(x)" and "(T)-1" could be a call and a difference, so there T must look like a type.
bool Parser::at_cast() const {
  if (!has_preprocessor(dialect_) || !peek().is("(") || peek(1).kind != Lexeme::word) return false;
  std::size_t end = 1;
  while (end < 8 && (peek(end).kind == Lexeme::word || peek(end).is("::"))) ++end;
  while (end < 12 && peek(end).is_any("* const")) ++end;
  if (!peek(end).is(")")) return false;
  const Lexeme& next = peek(end + 1);
  if (next.kind == Lexeme::word || next.kind == Lexeme::number) return !next.starts_line;
  const Lexeme& last = peek(end - 1);
  return next.is_any("( - * & ~ !") && (last.is_any("* void") || last.text.ends_with("_t") ||
                                        Scalar::named(last.text).kind != Scalar::unknown);
}

Syntax Parser::unary() {
  Nested nested(*this);
  const Lexeme& start = peek();
  if (std::optional<Syntax> function = lambda()) return std::move(*function);
  if (start.is("sizeof")) {
    Syntax size = node(Syntax::call, start, node(Syntax::name, take()));
    peek().is("(") ? void(take_bracketed()) : void(unary());
    return size;
  }
  if (at_cast()) {
    const Lexemes type = take_bracketed();
    return cast(start, type, unary());
  }
  if (start.is_any("ref out") && peek(1).kind == Lexeme::word && dialect_ == Dialect::c) take();
  if (start.kind == Lexeme::mark && start.is_any("- + ! ~ * & ++ --")) {
    take();
    if (start.is("&")) skip("mut");
    return node(Syntax::unary, start, unary());
  }
  Syntax operand = postfix(primary());
  for (; dialect_ == Dialect::rust && skip("as"); nested.deepen()) {
    const std::size_t first = at_;
    while (take().is_any("* & mut const")) {
    }
    operand = cast(start, lexemes_.subspan(first, at_ - first), std::move(operand));
  }
  return operand;
}

Syntax Parser::postfix(Syntax operand) {
  for (Nested nested(*this);; nested.deepen()) {
    Lexeme start = peek();
    start.at = operand.at;
    if (peek().is("(")) {
      Syntax call = list();
      call.parts.insert(call.parts.begin(), std::move(operand));
      operand = std::move(call);
      operand.kind = Syntax::call;
      operand.at = start.at;
    } else if (peek().is("[") && peek(1).is(":") && peek(2).is("]") &&
               declares_by_assigning(dialect_)) {
      take_bracketed();
      operand = node(Syntax::call, start, node(Syntax::name, start.as(Lexeme::word, "[:]")),
                     std::move(operand));
    } else if (skip("[")) {
      operand = node(Syntax::index, start, std::move(operand), assignment());
      expect("]");
    } else if (peek().is_any(". ->")) {
      const std::string_view mark = take().text;
      skip("template");
      Syntax field = peek().kind == Lexeme::number ? node(Syntax::name, take()) : name();
      field.parts.insert(field.parts.begin(), std::move(operand));
      operand = std::move(field);
      operand.kind = Syntax::member;
      operand.qualifier = mark;
      operand.at = start.at;
    } else if (peek().is_any("++ --") && !peek().starts_line) {
      take();
      operand = node(Syntax::postfix, start, std::move(operand));
    } else {
      return operand;
    }
  }
}

Syntax Parser::list() {
  const Lexeme& open = take();
  Syntax all = node(Syntax::list, open);
  const std::string_view close = open.is("(") ? ")" : open.is("[") ? "]" : "}";
  while (!skip(close)) {
    all.parts.push_back(assignment());
    if (!peek().is(close)) expect(",");
  }
  return all;
}

Syntax Parser::name() {
  skip("::");
  if (peek().kind != Lexeme::word) unexpected("a name");
  Syntax made = node(Syntax::name, take());
  for (;;) {
    const std::size_t open = at_ + (peek().is("::") ? 1 : 0);
    const auto end = open < lexemes_.size() && lexemes_[open].is("<") && !is_line_based(dialect_)
                         ? after_angles(lexemes_, open)
                         : std::nullopt;
    if (end && *end < lexemes_.size() && lexemes_[*end].is_any("( { ::")) {
      const Lexemes inside = lexemes_.subspan(open + 1, *end - open - 2);
      if (made.text.ends_with("_cast"))
        made.type = std::make_shared<Type>(read_type(source_, dialect_, inside));
      for (const Lexemes argument : split_at_commas(inside, true)) {
        // Those of one word are kept too: the machine tells the numbers from the types.
        if (argument.size() > 1 && argument.back().kind == Lexeme::word &&
            Scalar::named(argument.back().text).kind != Scalar::unknown) {
          made.parts.push_back(node(Syntax::name, argument.back()));
          made.parts.back().type = std::make_shared<Type>(read_type(source_, dialect_, argument));
        } else if (argument.size() == 1 || std::ranges::any_of(argument, [](const Lexeme& lexeme) {
                     return lexeme.is_any("+ - /");
                   }))
          made.parts.push_back(Parser(source_, dialect_, argument, depth_).whole_expression());
      }
      at_ = *end;
    }
    if (!peek().is("::") || peek(1).kind != Lexeme::word) return made;
    take();
    made.qualifier = std::exchange(made.text, take().text);
  }
}

Syntax Parser::parenthesised() {
  const Lexeme& open = take();
  if (skip(")")) return node(Syntax::list, open);
  Syntax inner = dialect_ == Dialect::rust ? tuple() : expression();
  if (dialect_ == Dialect::julia && peek().is(";")) {
    inner = node(Syntax::block, open, std::move(inner));
    while (skip(";") && !peek().is(")")) inner.parts.push_back(expression());
  }
  expect(")");
  return inner;
}

Syntax Parser::primary() {
  const Lexeme& start = peek();
  if (start.kind == Lexeme::number) return node(Syntax::number, take());
  if (start.kind == Lexeme::string) {
    while (peek().kind == Lexeme::string) take();
    return node(Syntax::string, start);
  }
  if (start.is("(") && peek(1).is("{") && dialect_ == Dialect::c) {  // GNU's block with a value
    take();
    Syntax inner = block();
    inner.text = "{";
    expect(")");
    return inner;
  }
  if (start.is("(")) return parenthesised();
  if (dialect_ == Dialect::rust && start.is("if")) return if_statement();
  if (dialect_ == Dialect::rust && (skip("unsafe") || start.is("{"))) return block();
  if (start.is_any("[ {") && dialect_ != Dialect::go) return list();
  if (start.is("[") || (start.is("new") && peek(2).is("["))) {  // [3]int{...} or new int[]{...}
    take_until("{ ;");
    if (!peek().is("{")) unexpected("the array's values");
    return list();
  }
  if (start.kind != Lexeme::word && !start.is("::")) unexpected("a value");
  Syntax named = name();
  if (named.type != nullptr && peek().is("(")) {
    named.kind = Syntax::cast;
    named.parts.assign(1, parenthesised());
  }
  if (dialect_ == Dialect::rust && peek().is("!") && peek(1).opens()) take();
  const bool constructs = peek().is("{") && !peek().after_blank && dialect_ == Dialect::c;
  if (!constructs && !(named.text == "vec" && peek().is("["))) return named;
  Syntax call = list();
  call.kind = Syntax::call;
  call.parts.insert(call.parts.begin(), std::move(named));
  return call;
}

std::optional<Syntax> Parser::lambda() {
  const Lexeme& start = peek();
  if (dialect_ == Dialect::c && start.is("[") && peek(1).kind != Lexeme::number) {
    const std::size_t close = closing(lexemes_.first(std::min(lexemes_.size(), at_ + 32)), at_);
    if (!peek(close - at_ + 1).is("(") || !peek(close - at_).is("]")) return std::nullopt;
    const std::vector<Lexemes> captures = split_at_commas(take_bracketed());
    const auto copied = std::ranges::count_if(
        captures, [](Lexemes capture) { return capture.empty() || !capture[0].is_any("& this"); });
    if (copied != 0 && copied != std::ssize(captures))
      source_.fail_at(start.at, "cannot read a lambda that copies only some of its captures");
    const Lexemes parameters = take_bracketed();
    take_until("{ ; ->");
    const Lexemes result = skip("->") ? take_until("{ ;") : Lexemes();
    return finish_lambda(start, parameters, copied != 0, result);
  }
  if ((dialect_ == Dialect::go && start.is("func")) || (start.is("function") && peek(1).is("("))) {
    take();
    const Lexemes parameters = take_bracketed();
    take_until("{ ;");
    return finish_lambda(start, parameters, false);
  }
  if ((dialect_ == Dialect::rust && start.is("|")) ||
      (dialect_ == Dialect::python && start.is("lambda"))) {
    take();
    const Lexemes parameters = take_until(start.is("|") ? "|" : ":");
    take();
    return finish_lambda(start, parameters, false);
  }
  if (dialect_ != Dialect::c || !start.is("(")) return std::nullopt;
  std::size_t close = 1;
  while (close < 64 && (peek(close).kind == Lexeme::word || peek(close).is(","))) ++close;
  if (!peek(close).is(")") || !peek(close + 1).is("=>")) return std::nullopt;
  const Lexemes parameters = take_bracketed();
  take();
  return finish_lambda(start, parameters, false);
}

Syntax Parser::finish_lambda(const Lexeme& start, Lexemes parameters, bool copies, Lexemes result) {
  const auto function = std::make_shared<Function>(Function{start});
  function->copies = copies;
  function->result = read_type(source_, dialect_, result);
  function->parameters = read_parameters(source_, dialect_, parameters);
  function->code = peek().is("{") ? block(true) : node(Syntax::give, start, assignment());
  Syntax made = node(Syntax::lambda, start);
  made.function = function;
  return made;
}

}  // namespace weft::code
