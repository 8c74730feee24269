#include "engine/io/code/macros.hpp"

#include <algorithm>

namespace weft::code {

void Regions::require(const Source& source, std::uint32_t outer, std::uint32_t inner) const {
  if (encloses(outer, inner)) return;
  source.fail_at(arms_[outer].second,
                 "conditional code cannot be read: keep only the arm of {} that is compiled",
                 excerpt(arms_[outer].second));
}

// Lexemes to be scanned: what macros have made comes before the rest of the text.
class Macros::Stream {
 public:
  explicit Stream(Lexemes text) : text_(text) {}
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  ~Stream() {
    for (const Expansion& expansion : open_) expansion.macro->is_active = false;
  }

  const Lexeme* peek() {
    for (; !open_.empty() && open_.back().rest.empty(); open_.pop_back())
      open_.back().macro->is_active = false;
    return !open_.empty() ? &open_.back().rest.back() : text_.empty() ? nullptr : &text_.front();
  }

  // After `peek` has found one.
  Lexeme take() {
    const Lexeme lexeme = *peek();
    if (open_.empty()) text_ = text_.subspan(1);
    if (!open_.empty()) open_.back().rest.pop_back();
    return lexeme;
  }

  bool skip(std::string_view mark) {
    return peek() != nullptr && peek()->is(mark) && take().is(mark);
  }

  void push(Macro& macro, std::vector<Lexeme> lexemes) {
    std::ranges::reverse(lexemes);
    macro.is_active = macro.is_used = true;
    open_.push_back({&macro, std::move(lexemes)});
  }

  std::size_t depth() const { return open_.size(); }

 private:
  struct Expansion {
    Macro* macro;
    std::vector<Lexeme> rest;  // the next one last
  };
  Lexemes text_;
  std::vector<Expansion> open_;
};

void Macros::define(Macro macro) {
  Macro& kept = all_.emplace_back(std::move(macro));
  current_[kept.name.text] = &kept;
}

void Macros::undefine(const Lexeme& name) {
  const auto found = current_.find(name.text);
  if (found == current_.end() || found->second == nullptr) return;
  // Undefined in one arm only, it is still there in others.
  if (regions_.encloses(name.region, found->second->name.region)) {
    found->second = nullptr;
  } else {
    found->second->fault = "this macro is defined or not, as the file is compiled";
  }
}

const Macro* Macros::find(std::string_view name) const {
  const auto found = current_.find(name);
  return found == current_.end() ? nullptr : found->second;
}

// The opening bracket has been taken. C counts only parentheses, and Rust all brackets.
std::vector<std::vector<Lexeme>> Macros::take_arguments(Stream& stream, const Macro& macro,
                                                        const Lexeme& use) {
  std::vector<std::vector<Lexeme>> arguments(1);
  const bool any_bracket = dialect_ == Dialect::rust;
  for (std::size_t depth = 0;;) {
    if (stream.peek() == nullptr)
      source_.fail_at(use.at, "the arguments of {} never end", quote(use.text));
    budget_.spend(1, use.at);
    const Lexeme lexeme = stream.take();
    if (any_bracket ? lexeme.opens() : lexeme.is("(")) ++depth;
    if ((any_bracket ? lexeme.closes() : lexeme.is(")")) && depth-- == 0) break;
    const bool in_rest = macro.is_variadic && arguments.size() == macro.parameters.size();
    if (depth == 0 && lexeme.is(",") && !in_rest) {
      arguments.emplace_back();
    } else {
      arguments.back().push_back(lexeme);
    }
  }
  if (macro.parameters.empty() && arguments[0].empty()) arguments.erase(arguments.begin());
  if (macro.is_variadic && arguments.size() + 1 == macro.parameters.size())
    arguments.emplace_back();
  return arguments;
}

void Macros::paste(Lexeme& left, const Lexeme& right) {
  budget_.spend(left.text.size() + right.text.size(), left.at);
  left.text = pasted_.emplace_back(std::string(left.text) + std::string(right.text));
  left.is_spent = false;
}

std::vector<Lexeme> Macros::substitute(const Macro& macro, const Lexeme& use,
                                       const std::vector<std::vector<Lexeme>>& arguments,
                                       std::size_t depth) {
  std::vector<Lexeme> made;
  const std::vector<Lexeme>& body = macro.body;
  bool left_is_empty = true;  // of a ## that follows
  for (std::size_t at = 0; at < body.size(); ++at) {
    budget_.spend(1 + macro.parameters.size() / 16, use.at);
    if (body[at].is("##")) continue;
    if (body[at].is("#") && at + 1 < body.size()) {
      made.push_back(body[++at].as(Lexeme::string, "\"\""));
      continue;
    }
    const bool pastes = at > 0 && body[at - 1].is("##");
    const std::size_t before = made.size();
    const auto parameter = std::ranges::find(macro.parameters, body[at].text);
    if (parameter == macro.parameters.end()) {
      made.push_back(body[at]);
      made.back().region = macro.name.region;
    } else if (const auto& given = arguments[parameter - macro.parameters.begin()];
               pastes || (at + 1 < body.size() && body[at + 1].is("##"))) {
      made.insert(made.end(), given.begin(), given.end());
    } else {
      expand(given, made, depth + 1);
    }
    budget_.spend(made.size() - before, use.at);
    const bool added = made.size() > before;
    if (pastes && added && !left_is_empty && !made[before - 1].is(",")) {
      paste(made[before - 1], made[before]);
      made.erase(made.begin() + static_cast<std::ptrdiff_t>(before));
    }
    left_is_empty = !added && (!pastes || left_is_empty);
  }
  // What depends on an arm that the use is not in keeps that arm, even if it is nothing at all.
  if (made.empty() && !regions_.encloses(macro.name.region, use.region))
    made.push_back(macro.name.as(Lexeme::word, "inline"));
  for (Lexeme& lexeme : made) {
    lexeme.at = use.at;
    lexeme.line = use.line;
    lexeme.starts_line = false;
    if (regions_.encloses(lexeme.region, use.region)) lexeme.region = use.region;
  }
  if (!made.empty()) made[0].starts_line = use.starts_line;
  return made;
}

void Macros::expand(Lexemes lexemes, std::vector<Lexeme>& out, std::size_t depth) {
  for (Stream stream(lexemes); stream.peek() != nullptr;) {
    Lexeme use = stream.take();
    const auto found = use.kind == Lexeme::word ? current_.find(use.text) : current_.end();
    Macro* macro = found == current_.end() || use.is_spent ? nullptr : found->second;
    use.is_spent = use.is_spent || (macro != nullptr && macro->is_active);
    if (macro == nullptr || use.is_spent || (dialect_ == Dialect::rust && !stream.skip("!")) ||
        (macro->takes_arguments && !stream.skip("("))) {
      out.push_back(use);
      continue;
    }
    if (depth + stream.depth() >= max_macro_depth)
      source_.fail_at(use.at, "macros are nested more than {} deep, which is the limit",
                      max_macro_depth);
    std::vector<std::vector<Lexeme>> arguments;
    if (macro->takes_arguments) arguments = take_arguments(stream, *macro, use);
    if (!macro->fault.empty()) {
      out.push_back(use.as(Lexeme::fault, macro->fault));
    } else if (arguments.size() != macro->parameters.size()) {
      out.push_back(use.as(Lexeme::fault, "the macro takes another number of arguments"));
    } else {
      stream.push(*macro, substitute(*macro, use, arguments, depth + stream.depth()));
    }
    if (out.size() > max_lexemes)
      source_.fail_at(use.at, "macros expand past the limit of {} words and marks", max_lexemes);
  }
}

}  // namespace weft::code
