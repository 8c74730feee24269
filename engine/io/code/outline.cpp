#include "engine/io/code/outline.hpp"

#include <algorithm>

#include "engine/io/code/directives.hpp"
#include "engine/io/code/layout.hpp"
#include "engine/io/code/parser.hpp"
#include "engine/io/code/types.hpp"

namespace weft::code {
namespace {

constexpr std::string_view attributes =
    "__attribute__ __declspec alignas noexcept throw decltype requires layout pub "
    "__launch_bounds__";
constexpr std::string_view containers =
    "namespace class struct union impl mod module trait interface extern";

bool contains(Lexemes lexemes, std::string_view choices) {
  return std::ranges::any_of(lexemes, [&](const Lexeme& lexeme) { return lexeme.is_any(choices); });
}

// The place after the > that matches the < at `open`.
std::size_t past_generics(Lexemes lexemes, std::size_t open) {
  std::size_t depth = 0;
  for (std::size_t at = open; at < lexemes.size(); ++at) {
    if (lexemes[at].is("<")) ++depth;
    if (lexemes[at].is(">") && --depth == 0) return at + 1;
    if (lexemes[at].opens()) at = closing(lexemes, at);
  }
  return lexemes.size();
}

// Takes "template <...>" off the head, and notes its parameters that are numbers.
Lexemes without_template(Lexemes head, std::vector<std::string_view>& constants) {
  while (head.size() > 2 && head[0].is_any("public private protected") && head[1].is(":"))
    head = head.subspan(2);
  while (head.size() > 2 && head[0].is("template") && head[1].is("<")) {
    const std::size_t end = past_generics(head, 1);
    for (const Lexemes parameter : split_at_commas(head.subspan(2, end - 3), true)) {
      if (parameter.size() > 1 && !parameter[0].is_any("typename class template") &&
          !contains(parameter, "="))
        constants.push_back(parameter.back().text);
    }
    head = head.subspan(end);
  }
  return head;
}

// The name of the class or namespace that `head` opens; nothing if it opens something else.
std::optional<std::string_view> container_in(Lexemes head) {
  std::vector<std::string_view> ignored;
  head = without_template(head, ignored);
  for (std::size_t at = 0; at < head.size() && !head[at].is_any("= fn func def function"); ++at) {
    if (!head[at].is_any(containers)) continue;
    if (contains(head, "(") && !head[at].is_any("class impl")) return std::nullopt;
    if (head[at].is_any("namespace mod module extern")) return "";
    return at + 1 < head.size() ? head[at + 1].text : head[at].text;
  }
  return std::nullopt;
}

struct Signature {
  std::size_t name, open;
};

// After `fn`, `func`, `def` or `function`. A method in Go has its receiver before its name.
std::optional<Signature> keyword_signature(Lexemes head) {
  std::size_t at = 0;
  while (at < head.size() && !head[at].is_any("fn func def function macro =")) ++at;
  if (at + 2 >= head.size() || head[at].is("=")) return std::nullopt;
  if (head[at].is("func") && head[at + 1].is("(")) at = closing(head, at + 1);
  std::size_t name = at + 1;
  while (name + 2 < head.size() && head[name + 1].is(".")) name += 2;
  std::size_t open = name + 1;
  if (open < head.size() && head[open].is("<")) open = past_generics(head, open);
  if (open < head.size() && head[open].is("[")) open = closing(head, open) + 1;
  if (open >= head.size() || !head[open].is("(")) return std::nullopt;
  return Signature{name, open};
}

// The last parentheses that follow a name, and hold no value.
std::optional<Signature> c_signature(Lexemes head) {
  std::optional<Signature> found;
  for (std::size_t at = 0; at < head.size() && !(found && head[at].is_any(": ->")); ++at) {
    if (head[at].is_any("= if else for while switch do return catch")) return std::nullopt;
    if (head[at].is("operator")) {
      const std::size_t name = at;
      for (at += 2; at < head.size() && !head[at].is("(");) ++at;
      if (at >= head.size()) return std::nullopt;
      found = Signature{name, at};
    } else if (head[at].is("(") && at > 0 && at + 1 < head.size()) {
      std::size_t name = at - 1;
      if (head[name].is(">")) {  // a specialisation
        while (name > 0 && !head[name + 1].is("<")) --name;
      }
      if (head[name].kind == Lexeme::word && !head[name].is_any(attributes)) {
        found = Signature{name, at};
        if (head[at + 1].kind == Lexeme::number ||
            (at + 2 < head.size() && head[at + 2].is("[") &&
             !head[at + 3 < head.size() ? at + 3 : 0].is("]")))
          found.reset();
      }
    }
    if (head[at].opens()) at = closing(head, at);
  }
  return found;
}

}  // namespace

Outline::Outline(const Source& text)
    : source(text),
      dialect(detect_dialect(text.name, text.text)),
      budget(text),
      macros(text, dialect, budget, regions),
      lexemes_(lex(text, dialect)) {
  lexemes_ = has_preprocessor(dialect)  ? preprocess(source, std::move(lexemes_), macros, regions)
             : dialect == Dialect::rust ? preprocess_rust(lexemes_, macros)
                                        : with_braces(source, lexemes_, dialect);
  for (std::size_t at = 0; at + 3 < lexemes_.size(); ++at) {
    defines_comparisons = defines_comparisons ||
                          lexemes_[at].is_any("__lt__ __gt__ __le__ __ge__") ||
                          (lexemes_[at].is("fn") && lexemes_[at + 1].is("partial_cmp")) ||
                          (lexemes_[at].is("operator") &&
                           lexemes_[at + 1].is_any("< > <= >= <=>") && lexemes_[at + 2].is("("));
    uses_standard_swap =
        uses_standard_swap || (lexemes_[at].is_any("using use") &&
                               contains(Lexemes(lexemes_).subspan(at + 1, 3), "std core") &&
                               contains(Lexemes(lexemes_).subspan(at + 1).first(
                                            std::min<std::size_t>(5, lexemes_.size() - at - 1)),
                                        "swap namespace"));
  }
  may_be_javascript =
      kin_of(source.name) == Kin::javascript ||
      (dialect == Dialect::c && kin_of(source.name) == Kin::unknown && macros.all().empty() &&
       !contains(lexemes_, "void int unsigned auto double"));
  names.collect(source, dialect, lexemes_, budget);
  cut();
  unwrap_case();
  loose.name = Lexeme{"", loose_lexemes_.empty() ? source.text.data() : loose_lexemes_[0].at};
  loose.body = loose_lexemes_;
}

void Outline::cut() {
  const Lexemes all = lexemes_;
  std::vector<std::string_view> open;
  std::vector<std::string> scopes{""};
  for (std::size_t start = 0, at = 0; start < all.size(); ++at) {
    const Lexemes head = all.subspan(start, at - start);
    const bool in_class = !open.empty() && !open.back().empty();
    if (at == all.size() || all[at].is_any("; } #include #cfg")) {
      add_loose(at < all.size() && all[at].is(";") ? all.subspan(start, at + 1 - start) : head,
                in_class);
      // Calls that were cut out of a function may end in its brace.
      if (at < all.size() && all[at].is("}") && !open.empty()) open.pop_back();
      scopes.resize(open.size() + 1);
      if (at < all.size() && all[at].is("#include") && has_loose_statements)
        loose_lexemes_.push_back(all[at]);
      start = at + 1;
    } else if (const auto container = all[at].is("{") ? container_in(head) : std::nullopt) {
      open.push_back(*container);
      if (open.size() > max_code_depth)
        source.fail_at(all[at].at, "the code is nested more than {} deep", max_code_depth);
      const bool names_space = head.size() > 1 && head[head.size() - 2].is_any("namespace mod ::");
      std::string own(*container);
      for (std::size_t i = head.size(); names_space && i-- > 0 && !head[i].is_any("namespace mod");)
        own.insert(0, head[i].text);
      scopes.push_back(
          std::string(cut_short(own.empty() ? scopes.back() : scopes.back() + own + "::", 200)));
      start = at + 1;
    } else if (all[at].opens()) {
      const std::size_t close = closing(all, at);
      if (close == all.size())
        source.fail_at(all[at].at, "this bracket never closes: is the code cut short?");
      if (all[at].is("{")) {
        budget.spend(head.size(), all[at].at);
        if (add_function(head, all.subspan(at + 1, close - at - 1), in_class ? open.back() : "")) {
          functions.back().scope = scopes.back();
          start = close + 1;
        } else if (close + 1 == all.size() || !all[close + 1].is_any("; , ) . (")) {
          add_loose(all.subspan(start, close + 1 - start), in_class);
          start = close + 1;
        }
      }
      at = close;
    }
  }
}

// One arm of a switch, cut out whole.
void Outline::unwrap_case() {
  std::vector<Lexeme>& all = loose_lexemes_;
  if (all.size() < 6 || !all[0].is("case") || !all[2].is(":")) return;
  case_label = parse_integer(all[1].text);
  const auto end = all.end() - (all.back().is("}") ? 1 : 0);
  if (end[-1].is(";") && end[-2].is("break") && end[-3].is_any("; }")) all.erase(end - 2, end);
  all.erase(all.begin(), all.begin() + 3);
}

bool Outline::add_function(Lexemes head, Lexemes body, std::string_view container) {
  Function function{};
  head = without_template(head, function.constants);
  const std::optional<Signature> keyed = keyword_signature(head);
  const auto signature = keyed || !has_preprocessor(dialect) ? keyed : c_signature(head);
  if (!signature) return false;
  // Calls without semicolons may stand before the definition.
  std::size_t first = 0;
  for (std::size_t at = 1; !keyed && at < signature->name; ++at) {
    if (!head[at].opens()) continue;
    const bool is_call = head[at].is("(") && !head[at - 1].is_any(attributes);
    at = closing(head, at);
    if (is_call) first = at + 1;
  }
  if (first > signature->name || (!keyed && first == signature->name && container.empty()))
    return false;
  add_loose(head.first(first), !container.empty());

  const std::size_t close = closing(head, signature->open);
  function.name = head[signature->name];
  if (function.name.is("operator"))
    function.name.text = head[signature->name + 1].is("(") ? container : "operator";
  function.head = head.subspan(first);
  function.body = body;
  function.parameter_list = head.subspan(signature->open + 1, close - signature->open - 1);
  const Lexemes before = head.subspan(first, signature->name - first);
  if (!keyed && !contains(before, "(")) function.result = read_type(source, dialect, before);
  if (close + 2 < head.size() && head[close + 1].is("->") &&
      (close + 3 == head.size() || (dialect == Dialect::c && !contains(head.subspan(close), "("))))
    function.result = read_type(source, dialect, head.subspan(close + 2));
  functions.push_back(std::move(function));
  by_name.emplace(functions.back().name.text, &functions.back());
  return true;
}

void Outline::add_loose(Lexemes chunk, bool in_class) {
  std::vector<std::string_view> ignored;
  chunk = without_template(chunk, ignored);
  if (chunk.size() > 2 && chunk[0].is("layout") && chunk[1].is("("))
    chunk = chunk.subspan(std::min(closing(chunk, 1) + 1, chunk.size()));
  if (chunk.empty() || chunk[0].is(";") || chunk[0].kind == Lexeme::string) return;
  if (chunk[0].is_any("typedef using use import from package export enum type precision mod"))
    return;
  const bool assigns_name = chunk.size() > 2 && chunk[1].is("=") && declares_by_assigning(dialect);
  const bool declares = Parser(source, dialect, chunk).at_declaration();
  if (declares && !contains(chunk, "=") && contains(chunk, "(")) return;  // a prototype
  if (declares || assigns_name) {
    try {
      for (Syntax& declared : Parser(source, dialect, chunk).whole_block().parts) {
        if (declared.parts.empty() || declared.parts[0].kind != Syntax::name) continue;
        const std::string_view name = declared.parts[0].text;
        // A name that is given two values is no constant.
        if (!globals.emplace(name, std::move(declared)).second) globals[name].parts.resize(1);
      }
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch): running it as a statement says why
    }
  }
  if (in_class) return;
  has_loose_statements = has_loose_statements || !declares || contains(chunk, "( ?");
  loose_lexemes_.insert(loose_lexemes_.end(), chunk.begin(), chunk.end());
}

const Function& Outline::as_function(const Macro& macro) {
  auto& [body, function] = macro_bodies_.emplace_back();
  macros.expand(macro.body, body);
  function.name = macro.name;
  function.body = body;
  function.is_macro = true;
  for (const std::string_view name : macro.parameters) {
    function.parameters.push_back({macro.name.as(Lexeme::word, name), {}, {}});
    function.parameters.back().type.is_reference = true;
  }
  return function;
}

void Outline::parse(const Function& function) const {
  if (function.code) return;
  for (const Lexemes part : {function.parameter_list, function.body}) {
    for (const Lexeme& lexeme : part) regions.require(source, lexeme.region, function.name.region);
  }
  if (!function.is_macro)
    function.parameters = read_parameters(source, dialect, function.parameter_list);
  function.code = Parser(source, dialect, function.body).whole_block();
  if (function.is_macro) function.code->text = "{";
}

}  // namespace weft::code
