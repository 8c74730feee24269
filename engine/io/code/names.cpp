#include "engine/io/code/names.hpp"

#include <algorithm>

#include "engine/io/code/types.hpp"

namespace weft::code {
namespace {

// `type` names `alias`, and may make a pointer, a reference or an array of it.
Type spelled_out(Type type, const Type& alias) {
  if (type.is_array && (alias.is_array || alias.is_pointer)) return type;  // it has two levels
  type.words = alias.words;
  type.is_pointer = type.is_pointer || alias.is_pointer;
  type.is_reference = type.is_reference || alias.is_reference;
  if (alias.is_array)
    std::tie(type.is_array, type.owns, type.length) = std::tuple(true, alias.owns, alias.length);
  return type;
}

}  // namespace

void Names::collect(const Source& source, Dialect dialect, Lexemes lexemes, Budget& budget) {
  constexpr std::size_t longest = 64;
  for (std::size_t at = 0; at + 2 < lexemes.size(); ++at) {
    const Lexeme &word = lexemes[at], &next = lexemes[at + 1];
    if (word.kind != Lexeme::word || next.kind != Lexeme::word) continue;
    if (word.is_any("namespace class struct mod module") &&
        (at == 0 || !lexemes[at - 1].is("using")))
      containers_.insert(next.text);
    if (word.is_any("typename class") && lexemes[at + 2].is_any(", > ="))
      deduced_.insert(next.text);
    if (!word.is_any("typedef using type import use")) continue;
    Lexemes rest = lexemes.subspan(at + 1).first(std::min(longest, lexemes.size() - at - 1));
    std::size_t end = 0;
    while (end < rest.size() && !rest[end].is(";"))
      end = rest[end].is("[") ? closing(rest, end) + 1 : end + 1;
    if (end > rest.size()) continue;
    rest = rest.first(end);
    budget.spend(rest.size(), word.at);
    if (word.is_any("import use")) {
      for (std::size_t i = 1; i + 1 < rest.size(); ++i) {
        if (rest[i].is("as")) imports_[rest[i + 1].text] = rest[i - 1].text;
      }
    } else if (rest.size() < 2 || std::ranges::any_of(rest, [](const Lexeme& lexeme) {
                 return lexeme.is_any("{ (");
               })) {
      const bool named_first = rest.size() > 2 && rest[1].is("=");
      if (!rest.empty() && rest[named_first ? 2 : 0].is("decltype"))
        unclear_.insert(named_first ? next.text : rest.back().text);
    } else if (word.is("typedef")) {
      std::vector<Lexeme> said(rest.begin(), rest.end());
      const auto name = std::ranges::find(said, "[", &Lexeme::text) - 1;
      const std::string_view text = name->text;
      said.erase(name);
      add_alias(text, read_type(source, dialect, said));
    } else if (rest[1].is("=") || dialect == Dialect::go) {
      add_alias(next.text, read_type(source, dialect, rest.subspan(rest[1].is("=") ? 2 : 1)));
    }
  }
}

void Names::add_alias(std::string_view name, const Type& type) {
  const auto inner = aliases_.find(type.words);
  const Type meant =
      inner != aliases_.end() && inner->second ? spelled_out(type, *inner->second) : type;
  const auto [entry, is_new] = aliases_.emplace(name, meant);
  const std::optional<Type>& held = entry->second;
  if (held ? held->is_reference != meant.is_reference || held->owns != meant.owns
           : meant.is_reference || meant.owns)
    unclear_.insert(name);
  if (held && (!held->same_as(meant) || held->is_reference != meant.is_reference ||
               held->owns != meant.owns))
    entry->second.reset();
}

const Type& Names::resolved(const Type& type) const {
  if (unclear_.contains(type.words))
    fail("the type {} may be a reference or a copy: spell it out", quote(type.words));
  const auto alias = aliases_.find(type.words);
  if (alias == aliases_.end() || !alias->second) return type;
  // Types that a run deduces end with it, so another may have had this address.
  return resolved_.insert_or_assign(&type, spelled_out(type, *alias->second)).first->second;
}

std::string_view Names::words_of(std::string_view words) const {
  const auto alias = aliases_.find(words);
  const bool is_plain = alias != aliases_.end() && alias->second && !alias->second->is_pointer;
  return is_plain ? std::string_view(alias->second->words) : words;
}

bool Names::is_foreign(const Type& type) const {
  const std::string& words = type.words;
  if (aliases_.contains(words)) return true;  // it has two meanings
  return words.size() > 1 && !is_among(words, "auto var let any") && !deduced_.contains(words) &&
         std::ranges::none_of(split(words, ' '),
                              [&](std::string_view word) { return deduced_.contains(word); }) &&
         Scalar::named(words).kind == Scalar::unknown;
}

std::string_view Names::imported(std::string_view name) const {
  const auto found = imports_.find(name);
  return found == imports_.end() ? name : found->second;
}

}  // namespace weft::code
