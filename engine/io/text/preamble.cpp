#include "engine/io/text/preamble.hpp"

#include <algorithm>
#include <cctype>
#include <cstring>

#include "engine/io/text/formats.hpp"
#include "engine/io/text/prose.hpp"
#include "engine/support/text.hpp"

namespace weft {
namespace {

// A title starts with a word, or like "4 inputs" and "4-input". A word with a bracket is a call.
bool starts_like_title(Tokens tokens) {
  const Token first = tokens.take();
  if (first.kind == Token::word) return !tokens.peek().is('(');
  tokens.skip('-');
  return first.kind == Token::number && tokens.peek().kind == Token::word &&
         tokens.peek().text.size() > 3;
}

std::string_view rest_of_line(const Tokens& tokens) {
  return trim({tokens.peek().at(), std::strcspn(tokens.peek().at(), "\n\v")});
}

// As in "first layer: 0 1 2 3". After any other label, one pair with a colon may be a time of day.
bool is_labelled_data(Tokens tokens) {
  bool names_layer = false;
  for (; !tokens.peek().ends_line() && !tokens.peek().is(':'); tokens.take())
    names_layer =
        names_layer || (tokens.peek().kind == Token::word && is_layer_word(tokens.peek().text));
  if (!tokens.skip(':')) return false;
  std::size_t numbers = 0;
  for (; !tokens.peek().ends_line(); tokens.take()) {
    if (tokens.peek().kind != Token::number && !tokens.peek().is_any(names_layer ? ",;:" : ",;"))
      return false;
    numbers += tokens.peek().kind == Token::number ? 1 : 0;
  }
  return numbers > 0 && numbers % 2 == 0;
}

// A line of data with a stray word in it must not pass for a title, and be lost. So a title starts
// with a word, lists no comparators, and is not one word among numbers.
bool at_title(Tokens tokens) {
  if (!starts_like_title(tokens) || at_sn_header(tokens) || at_record(tokens) ||
      is_labelled_data(tokens) || is_table_row(rest_of_line(tokens)))
    return false;
  const std::string_view first = tokens.peek().text;
  std::size_t words = 0;
  std::size_t numbers = 0;
  std::size_t colons = 0;
  for (std::array<Token, 4> last{}; !tokens.peek().ends_line();) {
    if (at_call(tokens)) return false;
    last = {last[1], last[2], last[3], tokens.take()};
    words += last[3].kind == Token::word ? 1 : 0;
    numbers += last[3].kind == Token::number ? 1 : 0;
    if (last[1].kind != Token::number || last[3].kind != Token::number) continue;
    if (last[0].is_any("([{") && last[2].is_any(",:")) return false;
    colons += last[2].is(':') ? 1 : 0;
  }
  // One pair with a colon may be a time of day.
  return words >= 2
             ? colons < 2 || words > 2 * colons
             : numbers == 0 ||
                   (numbers == 1 && (first.size() > 1 || first.find_first_of("nN123456789") == 0));
}

void skip_assignment(Tokens& tokens) {
  if (tokens.peek().kind != Token::word) return;
  for (Tokens ahead = tokens; !ahead.peek().ends_line() && !ahead.peek().is_any("(,:");) {
    if (!ahead.take().is('=')) continue;
    if (ahead.peek().is_any("([{")) tokens = ahead;
    return;
  }
}

// The number in "key: 4" or "key = 4"; with `in_prose`, also in "4 key" or "4-key".
std::optional<std::size_t> stated(std::string_view text,
                                  std::initializer_list<std::string_view> keys, bool in_prose) {
  Source words("", std::string(text.substr(0, 4096)));
  std::ranges::transform(words.text, words.text.begin(), [](unsigned char c) {
    return c == '#' || c == '/' || c == '-' ? ' ' : std::tolower(c);
  });
  std::array<Token, 3> last{};
  for (Tokens tokens(words); tokens.peek().kind != Token::end;) {
    last = {last[1], last[2], tokens.take()};
    const auto is_key = [&](const Token& token) {
      return std::ranges::count(keys, token.text) > 0;
    };
    if (is_key(last[0]) && last[1].is_any(":=") && last[2].kind == Token::number)
      return parse_unsigned(last[2].text);
    if (in_prose && last[1].kind == Token::number && is_key(last[2]))
      return parse_unsigned(last[1].text);
  }
  return std::nullopt;
}

}  // namespace

bool at_sn_header(Tokens tokens) { return tokens.take().text == "Inputs" && tokens.skip(':'); }

Preamble::Preamble(std::string_view first_line, std::string_view above) : title(first_line) {
  const auto find = [&](std::initializer_list<std::string_view> keys) {
    const std::optional<std::size_t> in_title = stated(title, keys, true);
    return in_title ? in_title : stated(above, keys, false);
  };
  inputs = find({"inputs", "input", "wires", "n"});
  comparators = find({"comparators", "ces"});
  mentioned_inputs = stated(above, {"inputs", "input", "wires"}, true);
}

Preamble::Preamble(Tokens& tokens) {
  const std::string_view text = tokens.source().text;
  for (tokens.skip_blank_lines(); skip_assignment(tokens), at_title(tokens);
       tokens.skip_blank_lines()) {
    last_title = rest_of_line(tokens);
    if (title.empty()) title = last_title;
    tokens.skip_line();
  }
  Tokens body = tokens;
  for (; at_sn_header(tokens) && body.peek().kind == Token::word; body.skip_blank_lines())
    body.skip_line();
  // In Markdown, the title is a heading.
  const bool has_heading =
      title.empty() &&
      (tokens.source().name.ends_with(".md") || tokens.source().name.ends_with(".md.gz")) &&
      trim(text).starts_with('#');
  const std::string_view heading = trim(text).substr(0, has_heading ? trim(text).find('\n') : 0);
  const Preamble said(has_heading ? heading : std::string_view(title),
                      {text.data(), body.peek().at()});
  mentioned_inputs = said.mentioned_inputs;
  inputs = said.inputs;
  comparators = said.comparators;
}

}  // namespace weft
