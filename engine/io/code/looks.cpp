#include "engine/io/code/looks.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "engine/io/code/callees.hpp"

namespace weft::code {
namespace {

bool are_alike(Lexemes a, Lexemes b) {
  return !a.empty() && std::ranges::equal(a, b, {}, &Lexeme::text, &Lexeme::text);
}

// From `at` up to the end of its statement, or of the brackets around it.
Lexemes expression_at(Lexemes body, std::size_t at) {
  constexpr std::size_t longest = 40;
  std::size_t end = at = std::min(at, body.size());
  for (int depth = 0; end < std::min(body.size(), at + longest) && !body[end].is(";"); ++end) {
    depth += (body[end].is_any("( [ {") ? 1 : 0) - (body[end].is_any(") ] }") ? 1 : 0);
    if (depth < 0) break;
  }
  return body.subspan(at, end - at);
}

// As in "t = a[i]; a[i] = ...; ... = t;", with the first = at `equals`.
bool swaps_through_a_temporary(Lexemes body, std::size_t equals) {
  const Lexemes saved = expression_at(body, equals + 1),
                second = expression_at(body, equals + saved.size() + 2),
                third = expression_at(body, equals + saved.size() + second.size() + 3);
  return equals > 0 && second.size() > saved.size() && second[saved.size()].is("=") &&
         are_alike(saved, second.first(saved.size())) && third.size() > 2 &&
         third[third.size() - 2].is("=") && third.back().text == body[equals - 1].text;
}

}  // namespace

bool may_order_keys(Lexemes body) {
  bool compares = false;
  for (std::size_t at = 0; at + 2 < body.size(); ++at) {
    compares = compares || body[at].is_any("< > <= >=");
    if (body[at].kind == Lexeme::fault || body[at].is_any("? #include") ||
        (body[at].is("]") && body[at + 1].is("=")) ||
        (compares && body[at].is_any("return swap")) ||
        (compares && body[at].is("*") && body[at + 2].is("=")))
      return true;
    if ((body[at].kind == Lexeme::word || body[at].is_any("> !")) && body[at + 1].is("(") &&
        !body[at + 2].is(")") &&
        !body[at].is_any("if for while switch sizeof range len print println printf puts assert"))
      return true;
  }
  return compares && std::ranges::any_of(body, [](const Lexeme& lexeme) { return lexeme.is("="); });
}

bool exchanges(Lexemes body) {
  Lexemes of_min, of_max, mask, condition, choices;
  for (std::size_t at = 0; at + 1 < body.size(); ++at) {
    const std::string_view text = body[at].text;
    if (body[at].kind == Lexeme::word && body[at + 1].is_any("( < !")) {
      if (says(text, "swap cswap exchange minmax sort")) return true;
      if (says(text, "min vminq fmin fminf")) of_min = expression_at(body, at + 2);
      if (says(text, "max vmaxq fmax fmaxf")) of_max = expression_at(body, at + 2);
      if (!of_min.empty() &&
          std::ranges::is_permutation(of_min, of_max, {}, &Lexeme::text, &Lexeme::text))
        return true;
    }
    if (body[at].is("?") && body[at + 1].kind == Lexeme::word) {
      const Lexemes own = expression_at(body, at + 1),
                    test = body.first(at).last(std::min(at, own.size()));
      // A macro may repeat one choice word for word.
      if (std::ranges::is_permutation(choices, own, {}, &Lexeme::text, &Lexeme::text) &&
          !(are_alike(choices, own) && are_alike(condition, test)))
        return true;
      std::tie(condition, choices) = std::tie(test, own);
    }
    if (body[at].is("=") && swaps_through_a_temporary(body, at)) return true;
    if (body[at].is("^=") &&
        are_alike(std::exchange(mask, expression_at(body, at + 1)), expression_at(body, at + 1)))
      return true;
  }
  return false;
}

std::vector<const Lexeme*> sorters_made_in(Lexemes statements) {
  std::vector<const Lexeme*> names;
  for (std::size_t at = 1; at + 2 < statements.size(); ++at) {
    const bool is_bound = statements[at + 1].is("=") && statements[at + 2].is_any("[ |"),
               is_given = at > 1 && statements[at - 2].is("!") && statements[at + 1].is_any(", )");
    if ((is_bound || is_given || statements[at - 1].is("fn")) &&
        sounds_like_a_sorter(statements[at].text))
      names.push_back(&statements[at]);
  }
  return names;
}

}  // namespace weft::code
