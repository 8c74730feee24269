#include "engine/io/code/directives.hpp"

#include <algorithm>
#include <map>
#include <optional>

#include "engine/io/code/numbers.hpp"
#include "engine/io/code/parser.hpp"

namespace weft::code {
namespace {

std::optional<std::int64_t> constant(const Syntax& node) {
  if (node.kind == Syntax::number) return parse_integer(node.text);
  if (node.kind != Syntax::unary && node.kind != Syntax::binary) return std::nullopt;
  const auto left = constant(node.parts[0]);
  if (node.kind == Syntax::unary) return left ? compute(node.text, *left) : std::nullopt;
  const auto right = constant(node.parts[1]);
  if (node.text == "&&" && (left == 0 || right == 0)) return 0;
  if (node.text == "||" && (left.value_or(0) != 0 || right.value_or(0) != 0)) return 1;
  return left && right ? compute(node.text, *left, *right) : std::nullopt;
}

class Preprocessor {
 public:
  Preprocessor(const Source& source, Macros& macros, Regions& regions)
      : source_(source), macros_(macros), regions_(regions) {}

  std::vector<Lexeme> run(std::span<Lexeme> rest) {
    const auto starts_directive = [](const Lexeme& at) { return at.starts_line && at.is("#"); };
    while (!rest.empty()) {
      const bool is_directive = starts_directive(rest[0]);
      const auto end = is_directive ? std::find_if(rest.begin() + 1, rest.end(),
                                                   [](const Lexeme& at) { return at.starts_line; })
                                    : std::ranges::find_if(rest, starts_directive);
      const std::span<Lexeme> part(rest.begin(), end);
      rest = {end, rest.end()};
      for (Lexeme& lexeme : part) lexeme.region = region();
      if (is_directive) obey(part, rest);
      if (!is_directive && is_kept()) macros_.expand(part, out_);
    }
    if (!open_.empty()) source_.fail_at(open_.back().at, "this conditional has no #endif");
    return std::move(out_);
  }

 private:
  struct Conditional {
    const char* at;
    std::uint32_t outer, region;
    bool is_kept;       // the current arm
    bool is_settled;    // an arm so far is certain to be compiled, unless an earlier one is
    bool is_undecided;  // an arm so far may or may not be
  };

  bool is_kept() const { return open_.empty() || open_.back().is_kept; }
  std::uint32_t region() const { return open_.empty() ? 0 : open_.back().region; }

  void obey(Lexemes line, Lexemes after) {
    const Lexeme& word = line[line.size() > 1 ? 1 : 0];
    const Lexemes rest = line.subspan(std::min<std::size_t>(2, line.size()));
    if (word.is_any("if ifdef ifndef")) {
      if (open_.size() == max_nesting)
        source_.fail_at(line[0].at, "conditionals are nested more than {} deep", max_nesting);
      open_.push_back({line[0].at, region(), region(), false, !is_kept(), false});
    } else if (word.is_any("elif elifdef elifndef else endif") && open_.empty()) {
      source_.fail_at(line[0].at, "this conditional has no #if");
    }
    if (word.is("endif")) return open_.pop_back();
    if (!word.is_any("define undef include")) return enter_arm(word, rest, after);
    if (!is_kept() || rest.empty()) return;
    if (word.is("define")) define(rest);
    if (word.is("undef")) macros_.undefine(rest[0]);
    if (word.is("include")) out_.push_back(line[0].as(Lexeme::mark, "#include"));
  }

  void enter_arm(const Lexeme& word, Lexemes condition, Lexemes after) {
    if (open_.empty()) source_.fail_at(word.at, "cannot read this directive");
    Conditional& open = open_.back();
    const std::optional<bool> holds = open.is_settled   ? false
                                      : word.is("else") ? true
                                                        : decide(word, condition, after);
    open.is_kept = holds != false;
    open.is_settled = open.is_settled || holds == true;
    open.is_undecided = open.is_undecided || !holds;
    open.region = open.is_undecided ? regions_.add(open.outer, open.at) : open.outer;
  }

  // A name that the file does not define may come from the compiler, unless the next line defines
  // it: that is an include guard, or a default.
  std::optional<bool> is_defined(const Lexeme& name, Lexemes after) const {
    if (const Macro* macro = macros_.find(name.text)) {
      const bool certain = regions_.encloses(macro->name.region, open_.back().outer);
      return certain && macro->fault.empty() ? std::optional(true) : std::nullopt;
    }
    const bool guards = after.size() > 2 && after[1].is("define") && after[2].is(name.text);
    return guards || macros_.was_ever_defined(name.text) ? std::optional(false) : std::nullopt;
  }

  std::optional<bool> decide(const Lexeme& word, Lexemes condition, Lexemes after) {
    if (condition.empty()) return std::nullopt;
    if (word.text.ends_with("def")) {
      const std::optional<bool> defined = is_defined(condition[0], after);
      return defined ? std::optional(*defined != word.text.ends_with("ndef")) : std::nullopt;
    }
    std::vector<Lexeme> asked;
    for (std::size_t at = 0; at < condition.size(); ++at) {
      asked.push_back(condition[at]);
      if (!condition[at].is("defined") || at + 1 == condition.size()) continue;
      const bool bracketed = condition[at + 1].is("(") && at + 3 < condition.size();
      if (const auto defined = is_defined(condition[at + (bracketed ? 2 : 1)], after))
        asked.back() = condition[at].as(Lexeme::number, *defined ? "1" : "0");
      at += bracketed ? 3 : 1;
    }
    std::vector<Lexeme> expanded;
    macros_.expand(asked, expanded);
    if (std::ranges::any_of(expanded, [&](const Lexeme& lexeme) {
          return !regions_.encloses(lexeme.region, open_.back().outer);
        }))
      return std::nullopt;
    try {
      const auto value = constant(Parser(source_, Dialect::c, expanded).whole_expression());
      return value ? std::optional(*value != 0) : std::nullopt;
    } catch (const Error&) {
      return std::nullopt;  // such as __has_include(<x>), which only the compiler can answer
    }
  }

  void define(Lexemes line) {
    Macro macro{line[0]};
    macro.takes_arguments = line.size() > 1 && line[1].is("(") && !line[1].after_blank;
    const std::size_t head = macro.takes_arguments ? closing(line, 1) : 0;
    if (head == line.size()) source_.fail_at(line[0].at, "the macro's parameters never end");
    if (macro.takes_arguments) {
      for (const Lexemes parameter : split_at_commas(line.subspan(2, head - 2))) {
        if (parameter.empty()) source_.fail_at(line[0].at, "a parameter of the macro has no name");
        macro.is_variadic = parameter.back().is("...");
        macro.parameters.push_back(parameter[0].is("...") ? "__VA_ARGS__" : parameter[0].text);
      }
    }
    macro.body.assign(line.begin() + static_cast<std::ptrdiff_t>(head) + 1, line.end());
    macros_.define(std::move(macro));
  }

  const Source& source_;
  Macros& macros_;
  Regions& regions_;
  std::vector<Conditional> open_;
  std::vector<Lexeme> out_;
};

// A variable that a macro declares hides nothing in its arguments, so it gets a name of its own.
void make_hygienic(Macro& macro, Macros& macros) {
  std::map<std::string_view, std::string_view> own;
  bool declaring = false;
  for (std::size_t at = 1; at < macro.body.size(); ++at) {
    Lexeme& lexeme = macro.body[at];
    declaring = lexeme.is("let") || (declaring && !lexeme.is_any("= : ;"));
    if (lexeme.kind != Lexeme::word || lexeme.is_any("let mut ref _") ||
        lexeme.text.starts_with('$') || macro.body[at - 1].is_any(". ::"))
      continue;
    if (declaring && !own.contains(lexeme.text))
      own[lexeme.text] =
          macros.keep(fmt::format("{}!{}", macro.name.text.substr(0, 64), lexeme.text));
    if (own.contains(lexeme.text)) lexeme.text = own[lexeme.text];
  }
}

// `rules` is "($a:expr, $b:expr) => { body }", with or without a semicolon.
Macro rust_macro(const Lexeme& name, Lexemes rules) {
  Macro macro{name, true, false, "only a macro_rules with one rule and plain parameters is read"};
  const std::size_t head = rules.empty() || !rules[0].opens() ? rules.size() : closing(rules, 0);
  if (head + 3 >= rules.size() || !rules[head + 2].opens()) return macro;
  const std::size_t end = closing(rules, head + 2);
  if (end == rules.size() || end + 2 < rules.size()) return macro;
  std::vector<std::string_view> expressions;
  for (const Lexemes parameter : split_at_commas(rules.subspan(1, head - 1))) {
    if (parameter.size() != 3 || !parameter[1].is(":")) return macro;
    macro.parameters.push_back(parameter[0].text);
    if (parameter[2].is("expr")) expressions.push_back(parameter[0].text);
  }
  // The body is a block, and an expression stays one whatever surrounds it.
  for (const Lexeme& lexeme : rules.subspan(head + 2, end - head - 1)) {
    const bool is_expression =
        expressions.size() <= 64 && std::ranges::count(expressions, lexeme.text) > 0;
    if (is_expression) macro.body.push_back(lexeme.as(Lexeme::mark, "("));
    macro.body.push_back(lexeme);
    if (is_expression) macro.body.push_back(lexeme.as(Lexeme::mark, ")"));
  }
  if (expressions.size() <= 64) macro.fault = {};
  return macro;
}

}  // namespace

std::vector<Lexeme> preprocess(const Source& source, std::vector<Lexeme> lexemes, Macros& macros,
                               Regions& regions) {
  return Preprocessor(source, macros, regions).run(lexemes);
}

std::vector<Lexeme> preprocess_rust(Lexemes lexemes, Macros& macros) {
  std::vector<Lexeme> out;
  std::size_t start = 0;
  for (std::size_t at = 0; at + 3 < lexemes.size(); ++at) {
    const bool is_macro = lexemes[at].is("macro_rules") && lexemes[at + 3].opens();
    if (!is_macro && !lexemes[at].is("#")) continue;
    macros.expand(lexemes.subspan(start, at - start), out);
    const std::size_t open = at + (is_macro ? 3 : lexemes[at + 1].is("!") ? 2 : 1);
    const std::size_t close = closing(lexemes, open);
    if (is_macro) {
      Macro macro = rust_macro(lexemes[at + 2], lexemes.subspan(open + 1, close - open - 1));
      make_hygienic(macro, macros);
      macros.define(std::move(macro));
    } else if (lexemes[open + 1].is("cfg")) {
      out.push_back(lexemes[at].as(Lexeme::mark, "#cfg"));
    }
    at = close;
    start = std::min(close + 1, lexemes.size());
  }
  macros.expand(lexemes.subspan(start), out);
  return out;
}

}  // namespace weft::code
