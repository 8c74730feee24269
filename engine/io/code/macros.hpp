// The file's own macros: those of the C preprocessor, and Rust's macro_rules with one plain rule.
#pragma once

#include <deque>
#include <string>
#include <unordered_map>

#include "engine/io/code/lexer.hpp"

namespace weft::code {

inline constexpr std::size_t max_macro_depth = 256;

/// What reading a file may cost. It grows with the file, so the time is linear in its length.
class Budget {
 public:
  explicit Budget(const Source& source)
      : source_(source), limit_((std::size_t{1} << 23) + 64 * source.text.size()) {}

  void spend(std::size_t steps, const char* at) {
    spent_ += steps;
    if (spent_ > limit_)
      source_.fail_at(at, "macros and calls expand past the limit of {} steps", limit_);
  }
  bool is_spent() const { return spent_ > limit_; }

 private:
  const Source& source_;
  const std::size_t limit_;
  std::size_t spent_ = 0;
};

/// The arms of conditionals that depend on how the file is compiled. Region 0 is all the rest.
class Regions {
 public:
  std::uint32_t add(std::uint32_t parent, const char* at) {
    arms_.push_back({parent, at});
    return static_cast<std::uint32_t>(arms_.size() - 1);
  }
  /// Whether `outer` is compiled whenever `inner` is.
  bool encloses(std::uint32_t outer, std::uint32_t inner) const {
    while (inner > outer) inner = arms_[inner].first;
    return inner == outer;
  }
  /// Throws unless it does.
  void require(const Source& source, std::uint32_t outer, std::uint32_t inner) const;

 private:
  std::vector<std::pair<std::uint32_t, const char*>> arms_{{0, nullptr}};
};

struct Macro {
  Lexeme name;
  bool takes_arguments = false;
  bool is_variadic = false;
  /// Why it cannot be expanded; empty if it can.
  std::string_view fault{};
  std::vector<std::string_view> parameters{};
  std::vector<Lexeme> body{};
  bool is_active = false;  // it is being expanded
  bool is_used = false;
};

class Macros {
 public:
  Macros(const Source& source, Dialect dialect, Budget& budget, const Regions& regions)
      : source_(source), dialect_(dialect), budget_(budget), regions_(regions) {}

  void define(Macro macro);
  /// A text that lives as long as the macros do.
  std::string_view keep(std::string text) { return pasted_.emplace_back(std::move(text)); }
  void undefine(const Lexeme& name);
  /// Null unless it is defined at this point.
  const Macro* find(std::string_view name) const;
  bool was_ever_defined(std::string_view name) const { return current_.contains(name); }
  /// In the order of the file.
  const std::deque<Macro>& all() const { return all_; }

  /// Appends `lexemes` to `out`, with the macros in them expanded.
  void expand(Lexemes lexemes, std::vector<Lexeme>& out, std::size_t depth = 0);

 private:
  class Stream;
  std::vector<std::vector<Lexeme>> take_arguments(Stream& stream, const Macro& macro,
                                                  const Lexeme& use);
  std::vector<Lexeme> substitute(const Macro& macro, const Lexeme& use,
                                 const std::vector<std::vector<Lexeme>>& arguments,
                                 std::size_t depth);
  void paste(Lexeme& left, const Lexeme& right);

  const Source& source_;
  const Dialect dialect_;
  Budget& budget_;
  const Regions& regions_;
  std::deque<Macro> all_;
  std::unordered_map<std::string_view, Macro*> current_;  // null after #undef
  std::deque<std::string> pasted_;
};

}  // namespace weft::code
