#include "engine/io/text/detect.hpp"

#include "engine/io/text/formats.hpp"
#include "engine/support/text.hpp"

namespace weft {
namespace {

bool at_sn_header(Tokens tokens) { return tokens.take().text == "Inputs" && tokens.skip(':'); }

// A line of data with a stray word in it must not pass for a title, and be lost. So a title starts
// with a word, lists no comparators, and is not one word among numbers.
bool at_title(Tokens tokens) {
  if (tokens.peek().kind != Token::word || at_sn_header(tokens)) return false;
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
  return words >= 2 ? colons < 2 || words > 2 * colons : numbers < 2;
}

void skip_assignment(Tokens& tokens) {
  if (tokens.peek().kind != Token::word) return;
  for (Tokens ahead = tokens; !ahead.peek().ends_line() && !ahead.peek().is_any("(,:");) {
    if (!ahead.take().is('=')) continue;
    if (ahead.peek().is_any("([{")) tokens = ahead;
    return;
  }
}

// Plain pairs have an even count in each line, and no wire paired with itself.
std::string_view pairs_or_contest(Tokens tokens) {
  const Tokens start = tokens;
  std::vector<std::size_t> counts;
  std::array<std::uint64_t, 2> head{};
  std::uint64_t least = 1;
  std::uint64_t most = 0;
  std::uint64_t total = 0;
  bool as_pairs = true;
  for (; tokens.peek().kind != Token::end; tokens.skip_blank_lines()) {
    std::size_t count = 0;
    for (std::uint64_t previous = 0; !tokens.peek().ends_line(); ++count, ++total) {
      const std::uint64_t number = tokens.number("a wire's number");
      while (tokens.peek().is_any(",;")) tokens.take();
      as_pairs = as_pairs && (count % 2 == 0 || number != previous);
      previous = number;
      if (total < 2) head[total] = number;
      if (total >= 2)
        std::tie(least, most) = std::pair(std::min(least, number), std::max(most, number));
    }
    as_pairs = as_pairs && count % 2 == 0;
    if (counts.size() < 4) counts.push_back(count);
  }
  if (counts[0] != 2) return "pairs";

  const bool head_fits = head[0] >= 2 && most <= head[0];
  const bool contest_shape = counts.size() == 3 && head_fits && least >= 1;
  const auto unclear = [&](std::string_view other) {
    start.source().fail_at(
        start.peek().at(),
        "this line may be a comparator, or the numbers of inputs and of comparators: {}", other);
  };
  const bool without_comparators = counts.size() == 1 && head[1] == 0;
  if (without_comparators || (contest_shape && as_pairs && counts[1] == counts[2]))
    unclear("pass --from pairs or --from contest");
  if (contest_shape && !as_pairs) return "contest";
  if (as_pairs && head_fits && total == 2 + 2 * head[1]) unclear("pass --from pairs, or remove it");
  return "pairs";
}

}  // namespace

Preamble::Preamble(Tokens& tokens) {
  const std::string_view text = tokens.source().text;
  for (tokens.skip_blank_lines();
       skip_assignment(tokens), tokens.peek().kind != Token::end && at_title(tokens);
       tokens.skip_blank_lines()) {
    const std::string_view rest =
        text.substr(static_cast<std::size_t>(tokens.peek().at() - text.data()));
    if (title.empty()) title = trim(rest.substr(0, rest.find('\n')));
    tokens.skip_line();
  }
  const std::string_view above(text.data(), tokens.peek().at());
  for (const std::string_view mark : {"# Inputs:", "// Inputs:"}) {
    if (const std::size_t at = above.find(mark); at != std::string_view::npos) {
      const std::string_view rest = above.substr(at + mark.size());
      inputs = parse_unsigned(trim(rest.substr(0, rest.find('\n'))));
    }
  }
}

std::string_view detect_format(Tokens tokens) {
  if (tokens.peek().kind == Token::end) return "cn";
  if (at_sn_header(tokens)) return "sn";
  if (at_call(tokens)) return "source";
  const Tokens start = tokens;
  const Token first = tokens.take();
  if (first.kind == Token::number) return tokens.peek().is(':') ? "cn" : pairs_or_contest(start);
  if (!first.is_any("([{")) start.unexpected("a network (docs/formats.md shows the formats)");
  tokens.skip_blank_lines();
  if (first.is('{') && at_call(tokens)) return "source";
  if (first.is('{') && tokens.peek().kind != Token::number && !tokens.peek().is_any("([{"))
    return "json";

  std::size_t numbers = 0;
  for (; tokens.peek().kind == Token::number; ++numbers) {
    tokens.take();
    if (tokens.peek().is(':')) return "knuth";
    tokens.skip(',');
  }
  tokens.take();
  tokens.skip_blank_lines();
  if (numbers > 2 && numbers % 2 == 0 && !tokens.peek().is(',')) {
    start.source().fail_at(first.at(),
                           "this list may be one wide sorter, or pairs of wires: pass --from "
                           "tuples, or remove the brackets");
  }
  return "tuples";
}

}  // namespace weft
