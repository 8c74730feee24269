// A recursive-descent parser for straight-line code. It knows the statements that Weft can run, and
// refuses any other with its place. expressions.cpp and statements.cpp hold its two halves.
#pragma once

#include "engine/io/code/syntax.hpp"

namespace weft::code {

inline constexpr std::size_t max_code_depth = 200;

class Parser {
 public:
  Parser(const Source& source, Dialect dialect, Lexemes lexemes, std::size_t depth = 0);

  /// Each of these takes all the lexemes.
  Syntax whole_expression();
  Syntax whole_block();

  /// Whether the lexemes start by declaring a variable.
  bool at_declaration() const;

 private:
  // Counts the levels of the tree, so that neither parsing nor running it can overflow the stack.
  class Nested {
   public:
    explicit Nested(Parser& parser) : parser_(parser), before_(parser.depth_) { deepen(); }
    Nested(const Nested&) = delete;
    Nested& operator=(const Nested&) = delete;
    ~Nested() { parser_.depth_ = before_; }
    void deepen();

   private:
    Parser& parser_;
    std::size_t before_;
  };

  const Lexeme& peek(std::size_t ahead = 0) const {
    return at_ + ahead < lexemes_.size() ? lexemes_[at_ + ahead] : end_;
  }
  const Lexeme& take();
  bool skip(std::string_view text);
  void expect(std::string_view text);
  [[noreturn]] void unexpected(std::string_view wanted) const;
  /// The lexemes inside the bracket that comes next. It moves past them.
  Lexemes take_bracketed();
  static Syntax node(Syntax::Kind kind, const Lexeme& lexeme);
  template <class... Parts>
  static Syntax node(Syntax::Kind kind, const Lexeme& lexeme, Parts... parts) {
    Syntax made = node(kind, lexeme);
    made.parts.reserve(sizeof...(parts));
    (made.parts.push_back(std::move(parts)), ...);
    return made;
  }

  /// With commas: a tuple, or in C one after another.
  Syntax expression();
  Syntax tuple();
  Syntax assignment();
  Syntax conditional();
  Syntax binary(int least_precedence);
  Syntax unary();
  Syntax postfix(Syntax operand);
  Syntax primary();
  Syntax name();
  Syntax parenthesised();
  Syntax list();
  Syntax cast(const Lexeme& start, Lexemes type, Syntax operand) const;
  bool at_cast() const;
  std::optional<Syntax> lambda();
  Syntax finish_lambda(const Lexeme& start, Lexemes parameters, bool copies, Lexemes result = {});

  Syntax statements(const Lexeme& start, bool ends_function);
  Syntax block(bool ends_function = false);
  void statement(std::vector<Syntax>& into);
  Syntax lone_statement();
  Syntax if_statement();
  Syntax once_loop();
  Syntax nested_function();
  void keyword_declaration(std::vector<Syntax>& into);
  void c_declaration(std::vector<Syntax>& into);
  std::size_t declared_name() const;
  Syntax typed_like(Lexemes type, std::size_t open) const;
  Lexemes take_until(std::string_view marks);
  void end_statement();

  const Source& source_;
  const Dialect dialect_;
  const Lexemes lexemes_;
  Lexeme end_;
  std::size_t at_ = 0;
  std::size_t depth_;
};

}  // namespace weft::code
