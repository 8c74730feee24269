#include "engine/io/text/detect.hpp"

#include <algorithm>
#include <tuple>

#include "engine/io/text/formats.hpp"
#include "engine/io/text/preamble.hpp"

namespace weft {
namespace {

// As in [[0,1,2,3],[0,2,1,3]]. Parentheses, or a third level of lists, mark comparators.
bool may_be_layers_of_pairs(Tokens tokens) {
  bool wide = false;
  for (std::size_t depth = 0, numbers = 0; tokens.peek().kind != Token::end;) {
    const Token token = tokens.take();
    numbers += token.kind == Token::number ? 1 : 0;
    if (token.is('(') || (token.is_any("[{") && ++depth > 2)) return false;
    if (!token.is_any("]}")) continue;
    if (numbers % 2 == 1) return false;
    wide = wide || numbers > 2;
    numbers = 0;
    depth -= depth > 0 ? 1 : 0;
  }
  return wide;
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

bool at_list(Tokens tokens) {
  while (tokens.peek().is_any("([{") || tokens.peek().kind == Token::line_end) tokens.take();
  return tokens.peek().kind == Token::number;
}

std::string_view detect_format(Tokens tokens) {
  if (tokens.peek().kind == Token::end) return "cn";
  if (at_sn_header(tokens)) return "sn";
  if (are_plain_calls(tokens)) return "source";
  if (at_record(tokens)) return "records";
  const Tokens start = tokens;
  const Token first = tokens.take();
  if (first.kind == Token::number) return tokens.peek().is(':') ? "cn" : pairs_or_contest(start);
  if (!first.is_any("([{")) start.unexpected("a network (docs/formats.md shows the formats)");
  tokens.skip_blank_lines();
  if (first.is('{') && tokens.peek().kind != Token::number && !tokens.peek().is_any("([{"))
    return "json";

  if (tokens.take().kind == Token::number && tokens.peek().is(':')) return "knuth";
  if (may_be_layers_of_pairs(start)) {
    start.source().fail_at(
        first.at(),
        "these lists may be wide sorters, or pairs of wires: pass --from tuples or --from pairs");
  }
  return "tuples";
}

}  // namespace weft
