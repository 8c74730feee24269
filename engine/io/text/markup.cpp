#include "engine/io/text/markup.hpp"

#include <algorithm>

#include "engine/support/text.hpp"

namespace weft {
namespace {

std::string_view word_at(std::string_view text, std::size_t at) {
  const std::string_view rest = text.substr(std::min(at, text.size()), 32);
  return {rest.begin(), std::ranges::find_if_not(rest, is_word_character)};
}

std::vector<std::string_view> strip_fences(Source& source) {
  std::vector<std::string_view> blocks;
  if (source.text.find("```") == npos && source.text.find("~~~") == npos) return blocks;
  const char* open = nullptr;
  for (const std::string_view line : split(source.text, '\n')) {
    const std::string_view bare = trim(line);
    const bool is_fence =
        (bare.starts_with("```") && bare.find('`', bare.find_first_not_of('`')) == npos) ||
        (bare.starts_with("~~~") && bare.size() < 16);
    // Data may follow the backticks directly.
    if (!is_fence || bare.find_first_of("([:;") != npos) continue;
    blank(source, line);
    if (open != nullptr) blocks.emplace_back(open, line.data());
    open = open == nullptr ? line.data() : nullptr;
  }
  if (open != nullptr) blocks.emplace_back(open, source.text.data() + source.text.size());
  return blocks;
}

constexpr std::string_view line_tags =
    "br p div li tr pre ul ol table tbody thead h1 h2 h3 h4 h5 h6 hr html head body title section "
    "article blockquote";
constexpr std::string_view inline_tags = "td th span code tt b i em strong a font meta link small";

// The length of the tag at `at`, if it is one that shows all that it holds; otherwise 0.
std::size_t tag_length(std::string_view text, std::size_t at, std::string& name) {
  const std::size_t start = at + (text.substr(at).starts_with("</") ? 2 : 1);
  name = lower_case(word_at(text, start));
  if (!is_among(name, line_tags) && !is_among(name, inline_tags) && name != "style") return 0;
  const std::string_view rest = text.substr(start + name.size(), 1024);
  const std::size_t end = rest.find_first_of("<>");
  if (end == npos || rest[end] == '<') return 0;
  const std::string_view attributes = trim(rest.substr(0, end));
  const bool is_tag =
      attributes.empty() || attributes == "/" || (rest[0] == ' ' && attributes.find("=\"") != npos);
  return is_tag ? start + name.size() + end + 1 - at : 0;
}

bool hides(std::string_view markup) {
  std::string text = lower_case(markup);
  std::erase(text, ' ');
  return std::ranges::any_of(std::array{"display:none", "hidden", "line-through"},
                             [&](const char* style) { return text.find(style) != npos; });
}

// Decoding shortens a line, so the blanks that are left over go to its end.
void decode_entities(Source& source) {
  constexpr std::array<std::pair<std::string_view, char>, 8> entities{{{"&lt;", '<'},
                                                                       {"&gt;", '>'},
                                                                       {"&amp;", '&'},
                                                                       {"&nbsp;", ' '},
                                                                       {"&#160;", ' '},
                                                                       {"&quot;", '"'},
                                                                       {"&#91;", '['},
                                                                       {"&#93;", ']'}}};
  std::string& text = source.text;
  for (std::size_t from = 0, to = 0; from <= text.size(); ++from) {
    if (from == text.size() || text[from] == '\n') {
      std::fill(&text[to], &text[from], ' ');
      to = from + 1;
      continue;
    }
    text[to] = text[from];
    for (const auto& [entity, meaning] : entities) {
      if (text[from] != '&' || text.compare(from, entity.size(), entity) != 0) continue;
      text[to] = meaning;
      from += entity.size() - 1;
      break;
    }
    ++to;
  }
}

// In code, "<b>" may be a template argument. A page has a closing tag or a line break.
void strip_html(Source& source, std::vector<std::string_view>& blocks) {
  const std::string_view text = source.text;
  std::string name;
  bool is_page = false;
  for (std::size_t at = 0; !is_page && (at = text.find('<', at)) != npos; ++at) {
    is_page = text.substr(at).starts_with("<!--") ||
              (tag_length(text, at, name) > 0 && (text[at + 1] == '/' || name == "br"));
    // Documentation comments hold tags too.
    const std::string_view before =
        text.substr(at - std::min<std::size_t>(at, 200), std::min<std::size_t>(at, 200));
    const std::string_view line = trim(before.substr(before.rfind('\n') + 1));
    if (line.starts_with('*') || line.starts_with('/') || line.starts_with('#')) is_page = false;
  }
  if (!is_page) return;
  const char* open = nullptr;
  for (std::size_t at = 0; (at = text.find('<', at)) != npos; ++at) {
    const std::string_view rest = text.substr(at);
    std::size_t length = tag_length(text, at, name);
    const std::string_view close = rest.starts_with("<!--")                          ? "-->"
                                   : rest.starts_with("<!")                          ? ">"
                                   : length > 0 && name == "style" && rest[1] != '/' ? "</style>"
                                                                                     : "";
    if (!close.empty()) length = std::min(rest.find(close), rest.size()) + close.size();
    if (length == 0) continue;
    if (!rest.starts_with("<!") && hides(rest.substr(0, length)))
      source.fail_at(rest.data(), "this may hide or strike out comparators: remove it, or them");
    if (name == "pre" && open != nullptr) blocks.emplace_back(open, rest.data());
    if (name == "pre") open = rest[1] == '/' ? nullptr : rest.data();
    blank(source, rest.substr(0, length));
    if (is_among(name, line_tags)) source.text[at] = soft_line_end;
  }
  decode_entities(source);
}

// Drawing commands such as \draw (0,1) are not among these, since their numbers are no wires.
constexpr std::string_view tex_spacing =
    "nodeconnection left right quad qquad big Big bigl bigr item hline centering noindent text "
    "texttt mathtt textbf emph mbox newline par";
constexpr std::string_view tex_with_arguments =
    "begin end documentclass usepackage caption label nodelabel addtocounter setcounter section "
    "subsection";

std::optional<std::size_t> strip_tex(Source& source) {
  const std::string_view text = source.text;
  if (text.find('\\') == npos) return std::nullopt;
  const std::string_view start = trim(text);
  if (!start.starts_with('\\') && !start.starts_with('$') && !start.starts_with('%') &&
      text.find("\\begin{") == npos)
    return std::nullopt;
  std::optional<std::size_t> inputs;
  for (std::size_t at = 0; (at = text.find_first_of("\\%$&~", at)) != npos; ++at) {
    std::size_t end = at + 1;
    const std::string_view command = text[at] == '\\' ? word_at(text, end) : "";
    const char next = source.text[end];
    if (text[at] == '%') end = std::min(text.find('\n', at), text.size());
    if (text[at] == '\\' && std::string_view("\\[](),;! ").find(next) != npos) ++end;
    if (!command.empty() && !is_among(command, tex_spacing) &&
        !is_among(command, tex_with_arguments))
      source.fail_at(&text[at], "cannot tell whether the command \\{} holds comparators", command);
    end += command.size();
    if (text.substr(at).starts_with("\\begin{comment}")) {
      blank(source, text.substr(at, text.find("\\end{comment}", at) - at));
      continue;
    }
    if (text.substr(at).starts_with("\\begin{sortingnetwork}")) {
      if (inputs) source.fail_at(&text[at], "a second network starts here: keep one in a file");
      const std::string_view after = text.substr(at + 22, 64);
      inputs = parse_unsigned(word_at(after, after.find('{') + 1));
    }
    const bool takes_words = is_among(command, "text textbf emph mbox");
    for (std::size_t depth = 0;
         (takes_words || is_among(command, tex_with_arguments)) && end < text.size() &&
         (depth > 0 || text[end] == '{' || (text[end] == '[' && command != "end" && !takes_words));
         ++end) {
      depth += text[end] == '{' || text[end] == '['   ? 1
               : text[end] == '}' || text[end] == ']' ? -1
                                                      : 0;
      if (takes_words && (text[end] == '{' || text[end] == '}')) source.text[end] = ' ';
      if (takes_words && depth == 0) break;
    }
    if (takes_words) end = at + 1 + command.size();
    const bool ends_line =
        (text[at] == '\\' && next == '\\') || is_among(command, "item newline par");
    blank(source, text.substr(at, end - at));
    if (ends_line) source.text[at] = soft_line_end;
    at = end - 1;
  }
  return inputs;
}

}  // namespace

void blank(Source& source, std::string_view part) {
  char* const first = source.text.data() + (part.data() - source.text.data());
  std::replace_if(
      first, first + part.size(), [](char c) { return c != '\n' && c != soft_line_end; }, ' ');
}

Markup::Markup(Source& source) : blocks(strip_fences(source)) {
  if (!blocks.empty()) return;
  strip_html(source, blocks);
  inputs = strip_tex(source);
}

}  // namespace weft
