// A file of code, cut into its functions and what stands outside them. Nothing is parsed yet, so a
// function that Weft cannot read does not keep it from the others.
#pragma once

#include <deque>
#include <map>
#include <unordered_map>

#include "engine/io/code/macros.hpp"
#include "engine/io/code/names.hpp"
#include "engine/io/code/syntax.hpp"

namespace weft::code {

class Outline {
 public:
  explicit Outline(const Source& text);
  Outline(const Outline&) = delete;
  Outline& operator=(const Outline&) = delete;

  /// The body of a macro, as a function of its parameters.
  const Function& as_function(const Macro& macro);
  /// Fills in the function's parameters and code. Throws Error where it cannot be read.
  void parse(const Function& function) const;
  /// Through the file's typedefs.
  Scalar scalar_of(std::string_view words) const { return Scalar::named(names.words_of(words)); }
  Scalar scalar_of(const Type& type) const { return scalar_of(type.words); }

  const Source& source;
  const Dialect dialect;
  Budget budget;
  Regions regions;
  Macros macros;
  Names names;
  std::deque<Function> functions;
  std::multimap<std::string_view, const Function*> by_name;
  /// The statements outside all functions, as one more.
  Function loose{};
  /// Whether some of those do more than declare.
  bool has_loose_statements = false;
  /// The declarations among them, by the name declared.
  std::unordered_map<std::string_view, Syntax> globals;
  /// Whether a plain `swap` is the standard library's.
  bool uses_standard_swap = false;
  /// Whether it has an operator< or the like.
  bool defines_comparisons = false;
  /// By the file's ending; or without one, unless the text has C's types or directives.
  bool may_be_javascript = false;
  /// The number after `case`, where the loose statements are one arm of a switch.
  std::optional<std::int64_t> case_label;

 private:
  void cut();
  void unwrap_case();
  bool add_function(Lexemes head, Lexemes body, std::string_view container);
  void add_loose(Lexemes chunk, bool in_class);

  std::vector<Lexeme> lexemes_;
  std::vector<Lexeme> loose_lexemes_;
  std::deque<std::pair<std::vector<Lexeme>, Function>> macro_bodies_;
};

}  // namespace weft::code
