#include "engine/io/code/detect_code.hpp"

#include <algorithm>

#include "engine/support/text.hpp"

namespace weft::code {
namespace {

constexpr std::string_view keywords =
    "return if else for while do def fn pub func function let var const static inline template "
    "typedef using use import from package module namespace class struct public private extern "
    "void "
    "int unsigned signed char short long float double auto begin end macro unsafe goto break";

std::string_view first_word(std::string_view line) {
  return {line.begin(), std::ranges::find_if_not(line, is_word_character)};
}

class LineJudge {
 public:
  bool is_code(std::string_view line) {
    line = without_comments(line);
    if (line.starts_with('#') && !line.starts_with("#define")) return false;
    const std::string_view word = first_word(line);
    const bool is_statement = line.find_first_of(";={}#") != npos || is_among(word, keywords);
    const bool has_semicolon = line.find(';') != npos;
    const bool computes =
        std::ranges::any_of(std::array{"^=", " < ", " > ", "<=", " & ", " | "},
                            [&](const char* op) { return line.find(op) != npos; });
    bool found = (has_semicolon && computes && line.find_first_of("=r") != npos) ||
                 (word == "if" && line.find_first_of("<>") != npos) ||
                 (is_among(word, "def fn func") && line.find('(') != npos);
    for (std::size_t at = line.find_first_of("([{]}?"); at != npos;
         at = line.find_first_of("([{]}?", at + 1)) {
      const char c = line[at];
      const std::size_t reach = std::min<std::size_t>(at, 64);
      const std::string_view before = trim(line.substr(at - reach, reach));
      const bool after_word = !before.empty() && is_word_character(before.back());
      if (c == '(' && after_word && (line[at - 1] != ' ' || line.ends_with(';') || before == word))
        found = found || is_call(line, at, before, is_statement);
      const bool calls_template =
          c == '(' && before.ends_with('>') && lists_ == 0 && !line.substr(at).starts_with("({");
      const bool reads_element =
          c == '[' && after_word && before.find('=') != npos && !line.substr(at).starts_with("[]");
      found = found || (has_semicolon && (calls_template || reads_element)) ||
              (c == '?' && is_statement && line.substr(at, 200).find(':') != npos);
      if (c == '[' || (c == '{' && (before.ends_with('=') || lists_ > 0))) ++lists_;
      if ((c == ']' || c == '}') && lists_ > 0) --lists_;
    }
    return found;
  }

 private:
  std::string_view without_comments(std::string_view line) {
    if (in_comment_) {
      const std::size_t end = line.find("*/");
      in_comment_ = end == npos;
      line = in_comment_ ? "" : line.substr(end + 2);
    }
    line = trim(line.substr(0, line.find("//")));
    if (!line.starts_with('#')) line = line.substr(0, line.find('#'));
    if (const std::size_t open = line.rfind("/*"); open != npos && line.find("*/", open) == npos) {
      in_comment_ = true;
      line = line.substr(0, open);
    }
    return trim(line.starts_with("/*") && line.ends_with("*/") && line.find("*/") + 2 == line.size()
                    ? ""
                    : line);
  }

  // Pair(0, 1) in a list is data, and so is np.array([...]) or Comparator(lo=0, hi=1).
  bool is_call(std::string_view line, std::size_t open, std::string_view before,
               bool is_statement) const {
    const std::string_view inside = trim(line.substr(open + 1, 200));
    const std::string_view arguments = inside.substr(0, inside.find(')'));
    const bool leads = open < 64 && before.find(' ') == npos;
    if ((!is_statement && !leads) || parse_unsigned(before)) return false;
    if (before.ends_with(".min") || before.ends_with(".max")) return true;
    if (inside.starts_with('[') || inside.starts_with('{') || lists_ > 0) return false;
    const bool names_fields = arguments.find('=') != npos && !arguments.starts_with('(') &&
                              arguments.find_first_of("<>") == npos && !before.starts_with("def");
    return !names_fields && (inside.starts_with('(') ? inside : arguments).find(',') != npos;
  }

  bool in_comment_ = false;
  std::size_t lists_ = 0;  // the brackets of a table that are open
};

bool is_prose(std::string_view line, std::string_view after) {
  const std::size_t open = line.find('(');
  const bool heads_function = open != npos && (open == 0 || line[open - 1] != ' ' ||
                                               trim(after.substr(0, 64)).starts_with('{') ||
                                               trim(line.substr(0, open)) == first_word(line));
  return !line.empty() && (is_word_character(line[0]) || line.starts_with("**")) &&
         !heads_function && !is_among(first_word(line), keywords) &&
         (line.find(' ') != npos || line.ends_with(':')) && line.find_first_of(";{}[]") == npos &&
         line.find("/*") == npos &&
         (line.find('=') == npos ||
          line.find_first_of("0123456789", line.find('=')) <= line.find('=') + 2) &&
         (line.find('=') == npos || line.find_first_of("nN") + 2 >= line.find('=') ||
          line.find(' ', line.find(' ') + 1) < line.find('='));
}

}  // namespace

const char* last_line_of_code(std::string_view text) {
  const char* last = nullptr;
  LineJudge judge;
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t end = std::min(text.find('\n', start), text.size());
    const std::string_view line = text.substr(start, end - start);
    // A huge list has no letters, and its lines can be passed over quickly.
    const bool may_be = line.size() < 16 || std::ranges::any_of(line, [](char c) {
                          return c == '/' || (c > '9' && is_word_character(c));
                        });
    if (may_be && judge.is_code(line)) last = line.data();
    start = end + 1;
  }
  return last;
}

std::string strip_prose(Source& source, const Markup& markup) {
  const std::string_view text = source.text;
  std::string title;
  auto block = markup.blocks.begin();
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t end = std::min(text.find_first_of("\n\v", start), text.size());
    const std::string_view line = trim(text.substr(start, end - start));
    start = end + 1;
    while (block != markup.blocks.end() && line.data() >= block->data() + block->size()) ++block;
    if (line.empty() || (block != markup.blocks.end() && line.data() >= block->data())) continue;
    if (markup.blocks.empty() ? is_prose(line, text.substr(end))
                              : !LineJudge().is_code(line) && !line.starts_with("#define")) {
      if (title.empty()) title = line;
      blank(source, line);
    } else if (markup.blocks.empty() && !line.starts_with("//") && !line.starts_with("# ")) {
      break;
    }
  }
  return title;
}

}  // namespace weft::code
