#include "engine/io/text/prose.hpp"

#include <algorithm>
#include <utility>

#include "engine/support/text.hpp"

namespace weft {
namespace {

constexpr std::string_view line_ends = "\n\v";

template <class Visit>
void each_line(std::string_view text, Visit visit) {
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t end = std::min(text.find_first_of(line_ends, start), text.size());
    visit(text.substr(start, end - start));
    start = end + 1;
  }
}

std::vector<std::string_view> cells_of(std::string_view line) {
  const std::size_t mark = line.find_first_of(",;\t|");
  std::vector<std::string_view> cells = split(trim(line), mark == npos ? ' ' : line[mark]);
  if (mark == npos) std::erase(cells, "");
  if (trim(line).starts_with('|')) cells.erase(cells.begin());
  for (std::string_view& cell : cells) {
    cell = trim(cell);
    if (cell.size() > 1 && cell.front() == '"' && cell.back() == '"')
      cell = cell.substr(1, cell.size() - 2);
  }
  return cells;
}

// Bullets, quotation marks, emphasis, and the rules and bars of a table.
void strip_decoration(Source& source, std::string_view line) {
  line = trim(line);
  if (line.find_first_not_of("-=|:+*_,;\" ") == npos) return blank(source, line);
  const bool is_table = line.starts_with('|');
  const bool is_emphasis =
      line.starts_with('*') || line.starts_with('_') || line.find("**") != npos;
  for (const std::string_view bullet : {"> ", "- ", "* ", "+ ", "\xE2\x80\xA2 ", "- "}) {
    if (!line.starts_with(bullet)) continue;
    blank(source, line.substr(0, bullet.size()));
    line = trim(line);
  }
  for (std::size_t at = 0; at < line.size(); ++at) {
    const bool emphasises = is_emphasis && line[at] == '*' && (at == 0 || line[at - 1] != '/') &&
                            (at + 1 == line.size() || line[at + 1] != '/');
    if (line[at] == '`' || line[at] == '"' || (is_table && line[at] == '|') || emphasises)
      blank(source, line.substr(at, 1));
  }
}

// The columns that number nothing must be wires, the low one first.
void check_wire_columns(const Source& source, std::string_view header,
                        const std::vector<std::string_view>& names,
                        const std::vector<std::size_t>& numbering) {
  const std::string_view below =
      trim({header.data() + header.size(), source.text.data() + source.text.size()});
  const bool is_wide = names.size() > numbering.size() + 2 + (header.ends_with('|') ? 1 : 0) &&
                       header.find_first_of(",;\t|") != npos &&
                       cells_of(below.substr(0, below.find('\n'))).size() == names.size();
  bool high_is_open = false, low_is_open = false;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const int end = end_named(names[i]);
    if (end < 0 && high_is_open)
      source.fail_at(header.data(),
                     "the high wire comes first here: a comparator lists its low wire first");
    high_is_open = high_is_open || (end > 0 && !low_is_open);
    low_is_open = end < 0 || (low_is_open && end == 0);
    const std::string stem = lower_case(names[i].substr(0, names[i].find_first_of("_0123456789")));
    if (is_wide && end == 0 && stem.size() > 1 && !std::ranges::binary_search(numbering, i) &&
        !is_among(stem,
                  "wire in input line col from to left right top bottom mid middle first second "
                  "third fourth"))
      source.fail_at(names[i].data(), "cannot tell whether the column {} holds wires",
                     quote(names[i]));
  }
}

class ProseStripper {
 public:
  explicit ProseStripper(Source& source) : source_(source) {}

  std::string run() && {
    for (Tokens tokens(source_); tokens.skip_blank_lines(), tokens.peek().kind != Token::end;) {
      take_label(tokens);
      if (tokens.peek().ends_line()) continue;
      if (!in_list_) take_declaration(tokens);
      if (starts_data(tokens)) {
        take_data(tokens);
      } else if (in_list_ && depth_ == 0) {
        take_remark(tokens);
        if (after_list_ == nullptr) after_list_ = last_remark_;
      }
      for (; !tokens.peek().ends_line(); tokens.take()) {
        if (!in_list_)
          unclosed_ += tokens.peek().is_any("({") ? 1 : tokens.peek().is_any(")}") ? -1 : 0;
      }
    }
    return std::move(remark_);
  }

 private:
  void blank_between(const Tokens& from, const Tokens& to) {
    blank(source_, {from.peek().at(), to.peek().at()});
  }

  bool starts_data(Tokens tokens) const {
    if (depth_ > 0) return true;
    if (tokens.peek().kind == Token::number) {
      tokens.take();
      tokens.skip('-');
      return tokens.peek().kind != Token::word;
    }
    if (!tokens.peek().is_any("([{")) return false;
    while (tokens.peek().is_any("([{") || tokens.peek().kind == Token::line_end) tokens.take();
    return tokens.take().kind == Token::number && tokens.peek().kind != Token::word;
  }

  // "Layer 2:", "L2 =", "Stage 2 (4 comparators):", or "2." or "2:" before a bracket.
  void take_label(Tokens& tokens) {
    Tokens ahead = tokens;
    if (ahead.peek().kind == Token::word &&
        is_among(lower_case(ahead.peek().text), "parallel first second third last next final"))
      ahead.take();
    const Token first = ahead.take();
    const bool is_named = first.kind == Token::word && is_layer_word(first.text);
    if (!is_named && first.kind != Token::number) return;
    std::optional<std::uint64_t> number = parse_unsigned(
        first.text.substr(std::min(first.text.find_first_of("0123456789"), first.text.size())));
    if (is_named && !number && ahead.peek().kind == Token::number)
      number = parse_unsigned(ahead.take().text);
    if (Tokens aside = ahead;
        is_named && aside.skip('(') && (aside.take(), aside.peek().kind == Token::word)) {
      aside.take();
      if (aside.skip(')')) ahead = aside;
    }
    const bool marked = ahead.peek().is_any(":.)=-,");
    if (marked) ahead.take();
    // Without a word or a mark, the number may be a wire.
    if (!is_named ? !ahead.peek().is_any("([{") || depth_ > 0
                  : !marked && !ahead.peek().is_any("([{") && !ahead.peek().ends_line())
      return;
    if (number && last_label_ && number <= last_label_)
      source_.fail_at(first.at(), "the layers start again here: keep one network in a file");
    if (number) last_label_ = number;
    blank_between(tokens, ahead);
    tokens = ahead;
  }

  // What leads up to the first bracket on its line, as "return", "comparators:" or "net =
  // np.array(".
  void take_declaration(Tokens& tokens) {
    Tokens ahead = tokens;
    Tokens start = tokens;
    std::ptrdiff_t opened = 0;
    for (; !ahead.peek().ends_line(); ahead.take()) {
      const Token token = ahead.peek();
      if (token.is_any("([{") && opens_comparators(ahead)) break;
      if (token.is(';') || (token.kind == Token::number && !is_a_length(ahead))) return;
      opened += token.is_any("({") ? 1 : token.is_any(")}") ? -1 : 0;
    }
    if (ahead.peek().ends_line() || start.peek().kind != Token::word) return;
    unclosed_ += opened;
    blank_between(start, ahead);
    tokens = ahead;
  }

  // As in "net[5][2]", "array<pair, 5>" or "[(u8, u8); 5]".
  static bool is_a_length(Tokens tokens) {
    tokens.take();
    return tokens.peek().is_any("]>") || tokens.peek().kind == Token::word;
  }

  static bool opens_comparators(Tokens tokens) {
    for (std::size_t i = 0;
         i < max_nesting && (tokens.peek().is_any("([{") || tokens.peek().kind == Token::line_end);
         ++i)
      tokens.take();
    return tokens.take().kind == Token::number &&
           (tokens.peek().is_any(",:") || tokens.peek().kind == Token::number);
  }

  void take_data(Tokens& tokens) {
    if (after_list_ != nullptr)
      source_.fail_at(
          after_list_,
          "text stands between two lists, which may be two networks: keep one in a file");
    in_list_ = true;
    for (bool closed = false; !tokens.peek().ends_line(); tokens.take()) {
      const Token token = tokens.peek();
      if (token.is_any(")]}") && depth_ == 0) return take_remark(tokens);
      const bool is_data = token.kind == Token::number ? !closed
                           : token.is('(')             ? starts_data(tokens)
                                                       : token.is_any("[]{}),:;");
      // Among bare numbers, a word is more likely a damaged one than a remark.
      if (!is_data && depth_ == 0 && !closed && (token.at()[-1] != ' ' || has_number(tokens)))
        return;
      if (!is_data && depth_ == 0) return take_remark(tokens);
      depth_ += token.is_any("([{") ? 1 : token.is_any(")]}") ? -1 : 0;
      closed = depth_ == 0 && (token.is_any(")]}") || (closed && token.is_any(",;")));
    }
  }

  static bool has_number(Tokens tokens) {
    while (!tokens.peek().ends_line() && tokens.peek().kind != Token::number) tokens.take();
    return !tokens.peek().ends_line();
  }

  // The brackets that close a declaration, and then words.
  void take_remark(Tokens& tokens) {
    const Tokens start = tokens;
    while (tokens.peek().is_any(";,.") || (tokens.peek().is_any(")}") && unclosed_ > 0))
      unclosed_ -= tokens.take().is_any(")}") ? 1 : 0;
    last_remark_ = nullptr;
    if (may_hold_data(tokens)) return;
    const char* words = tokens.peek().at();
    while (!tokens.peek().ends_line()) tokens.take();
    if (remark_.empty()) remark_ = trim({words, tokens.peek().at()});
    last_remark_ = start.peek().at();
    blank_between(start, tokens);
  }

  Source& source_;
  bool in_list_ = false;
  std::ptrdiff_t depth_ = 0;     // of the list's brackets
  std::ptrdiff_t unclosed_ = 0;  // brackets of what stands before the list
  std::optional<std::uint64_t> last_label_;
  const char* last_remark_ = nullptr;
  const char* after_list_ = nullptr;
  std::string remark_;
};

}  // namespace

bool is_layer_word(std::string_view word) {
  const std::string stem = lower_case(word.substr(0, word.find_first_of("_0123456789")));
  return is_among(stem, "layer stage step level round phase pass") ||
         (stem == "l" && word.size() > 1);
}

// In prose, a number stands beside a word, as in "5 comparators" and "depth 3", and nothing is
// called or computed.
bool may_hold_data(Tokens tokens) {
  // A pair with one damaged half, unless it is plainly a count.
  if (Tokens pair = tokens;
      !is_among(lower_case(pair.take().text), "depth size layers comparators inputs total")) {
    pair.skip(':');
    if (pair.take().kind == Token::number && pair.peek().ends_line()) return true;
  }
  const auto is_word = [](const Token& token) {
    return token.kind == Token::word && token.text.size() > 1 && !is_digit(token.text[0]) &&
           !is_among(lower_case(token.text), "na nan null none");
  };
  std::size_t words = 0;
  std::size_t others = 0;
  for (std::array<Token, 3> last{}; !tokens.peek().ends_line();) {
    last = {last[1], last[2], tokens.take()};
    const Token& token = last[2];
    ++(is_word(token) ? words : others);
    if (token.is_any("[]{}*+") &&
        (token.is_any("*+") ? words == 0 : tokens.peek().kind == Token::number))
      return true;
    if (token.is('(') && last[1].kind == Token::word &&
        last[1].at() + last[1].text.size() == token.at())
      return true;
    if (token.kind != Token::number) continue;
    const bool is_decimal =
        (last[1].is('.') && last[0].kind == Token::number) || tokens.peek().is('.');
    const bool follows_number =
        last[1].kind == Token::number || (last[0].kind == Token::number && !last[1].is('.')) ||
        (last[0].kind == Token::number && is_among(last[1].text, "and with to"));
    const bool follows_word =
        is_word(last[1]) || (last[1].is_any(":=") && last[0].kind == Token::word);
    if (follows_number && !(last[1].is(',') && is_word(tokens.peek()))) return true;
    if (!follows_word && !is_word(tokens.peek()) && !tokens.peek().is('-') && !is_decimal)
      return true;
  }
  return words == 0 && others > 0;
}

bool is_table_row(std::string_view line) {
  const std::vector<std::string_view> cells = cells_of(line.substr(0, 4096));
  const auto is_number = [](std::string_view cell) { return parse_unsigned(cell).has_value(); };
  const auto is_missing = [](std::string_view cell) {
    return is_among(lower_case(cell), "na n/a nan null none ? - --");
  };
  const auto is_mistyped = [](std::string_view cell) {
    return cell.size() <= 3 && std::ranges::any_of(cell, is_digit);
  };
  if (cells.size() < 2 ||
      std::ranges::any_of(cells, [](auto cell) { return cell.find(' ') != npos; }))
    return false;
  if (line.find_first_of(",;\t|") == npos)
    return (is_missing(cells[0]) || is_mistyped(cells[0])) && is_number(cells[1]);
  return std::ranges::any_of(cells, is_number) || std::ranges::any_of(cells, is_missing);
}

void refuse_error_cells(const Source& source) {
  const std::string_view text = source.text;
  for (std::size_t at = 0; (at = text.find('#', at)) != npos; ++at) {
    if (at > 0 && std::string_view("\n,;\t\"").find(text[at - 1]) == npos) continue;
    const std::string_view rest = text.substr(at, 16);
    const std::string_view cell =
        rest.substr(0, rest.find_first_not_of("#ABCDEFGHIJKLMNOPQRSTUVWXYZ/0!?"));
    const std::string_view after = rest.substr(cell.size());
    const bool leads_row = after.size() > 1 && std::string_view(",;\t").find(after[0]) != npos &&
                           (is_digit(after[1]) || after[1] == '#');
    if (cell == "#N/A" ||
        (cell.size() > 2 &&
         (leads_row || (cell.size() > 4 && cell.find_first_of("!?") == cell.size() - 1 &&
                        is_among(cell, "#REF! #NUM! #NAME? #VALUE! #DIV/0! #NULL!")))))
      source.fail_at(&text[at], "expected a wire's number, but found {}", quote(cell));
  }
}

void strip_number_signs(Source& source) {
  if (source.text.find('#') == npos) return;
  each_line(source.text, [&](std::string_view line) {
    const std::size_t sign = line.find_first_of("#0123456789");
    if (sign == npos || line[sign] != '#' || sign + 1 == line.size() || !is_digit(line[sign + 1]))
      return;
    const std::string_view before = trim(line.substr(0, sign));
    if (before.empty() || before.find('/') != npos) return;
    const std::size_t pair = line.find_first_of(",:", line.find_first_of("([:", sign) + 1);
    const bool lists =
        line.find_first_of("([:", sign) != npos && pair != npos && is_digit(line[pair - 1]);
    if (lists || before == "|" || is_layer_word(before.substr(before.find_last_of(" |*") + 1)))
      blank(source, line.substr(sign, 1));
  });
}

void refuse_conditionals(const Source& source) {
  if (source.text.find("endif") == npos) return;
  const char *directive = nullptr, *among = nullptr;
  bool after_data = false, is_c = false;
  each_line(source.text, [&](std::string_view line) {
    line = trim(line);
    const std::string_view rest = line.starts_with('#') ? trim(line.substr(1)) : "";
    const std::string_view word(rest.begin(), std::ranges::find_if_not(rest, is_word_character));
    is_c = is_c || word == "endif";
    if (after_data && directive == nullptr && is_among(word, "if ifdef ifndef elif else endif"))
      directive = line.data();
    if (line.starts_with('#') || line.starts_with("//") || std::ranges::none_of(line, is_digit))
      return;
    after_data = true;
    among = directive;
  });
  if (is_c && among != nullptr)
    source.fail_at(among,
                   "a conditional stands among the comparators: keep only those that are compiled");
}

int end_named(std::string_view name) {
  const std::string lower = lower_case(name);
  const auto has = [&](std::string_view stems) {
    return std::ranges::any_of(split(stems, ' '), [&](std::string_view stem) {
      return lower.starts_with(stem) || (lower.ends_with(stem) && stem.size() > 2);
    });
  };
  return static_cast<int>(has("hi high max upper large great big")) -
         static_cast<int>(has("lo low min small less"));
}

void strip_numbering_columns(Source& source, std::string_view header) {
  const std::vector<std::string_view> names = cells_of(header);
  std::vector<std::size_t> columns;
  for (std::size_t i = 0; i < names.size() - (header.ends_with('|') ? 1 : 0); ++i) {
    if (names[i].find(' ') != npos) return;
    if (is_layer_word(names[i]) || is_among(lower_case(names[i]), "id index no number depth") ||
        (i == 0 && names[i].empty()))
      columns.push_back(i);
  }
  check_wire_columns(source, header, names, columns);
  if (columns.empty() || names.size() < 2) return;
  const bool by_blanks = header.find_first_of(",;\t|") == npos;
  if (by_blanks && names.size() != columns.size() + 2) return;
  if (header.starts_with(',')) blank(source, header.substr(0, 1));
  const std::string_view rest(header.data() + header.size(),
                              source.text.data() + source.text.size());
  std::vector<std::uint64_t> last(names.size());
  each_line(rest, [&](std::string_view line) {
    const std::vector<std::string_view> cells = cells_of(line);
    const bool has_lists = line.find_first_of("([:") != npos;
    if (cells.size() != names.size() && !(has_lists && columns.back() == 0 && !by_blanks)) return;
    for (const std::size_t column : columns) {
      if (column >= cells.size() || !parse_unsigned(cells[column])) continue;
      const std::uint64_t number = parse_unsigned(cells[column]).value_or(0);
      if (number < std::exchange(last[column], number) &&
          (is_layer_word(names[column]) || lower_case(names[column]) == "depth"))
        source.fail_at(cells[column].data(),
                       "an earlier layer follows a later one: put the rows in order");
      // With its quotes and its separator.
      const auto start = static_cast<std::size_t>(cells[column].data() - line.data());
      const std::size_t end = line.find_first_not_of("\" ,;", start + cells[column].size());
      blank(source, line.substr(start, end - start));
    }
  });
}

void refuse_second_block(const Source& source, const Markup& markup) {
  bool seen = false;
  for (const std::string_view block : markup.blocks) {
    const std::size_t digit = block.find_first_of("0123456789");
    if (digit != npos && std::exchange(seen, true))
      source.fail_at(&block[digit],
                     "a second block of comparators starts here: keep one network in a file");
  }
}

std::string strip_prose(Source& source) {
  each_line(source.text, [&](std::string_view line) { strip_decoration(source, line); });
  return ProseStripper(source).run();
}

}  // namespace weft
