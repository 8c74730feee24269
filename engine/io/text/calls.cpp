// The source code that Weft writes: nothing but calls of one macro on numbers, such as SWAP(0, 1).
// It can be as large as any list, so it is read as one. io/code reads all other code.
#include "engine/io/text/formats.hpp"
#include "engine/io/text/punctuation.hpp"
#include "engine/support/text.hpp"

namespace weft {

bool at_call(Tokens tokens) {
  if (tokens.take().kind != Token::word || !tokens.skip('(')) return false;
  tokens.skip('&');
  if (tokens.peek().kind == Token::word) {
    tokens.take();
    return tokens.skip('[');
  }
  return tokens.take().kind == Token::number && tokens.skip(',');
}

bool are_plain_calls(Tokens tokens) {
  const std::string& text = tokens.source().text;
  if (tokens.peek().text != "SWAP" || text.find_first_of("#\\") != text.npos) return false;
  for (; tokens.peek().kind != Token::end; tokens.skip_blank_lines()) {
    for (const std::string_view wanted : {"SWAP", "(", "", ",", "", ")", ";"}) {
      const Token token = tokens.take();
      if (wanted.empty() ? token.kind != Token::number : token.text != wanted) return false;
    }
  }
  return true;
}

void read_plain_calls(Tokens tokens, Listing& listing) {
  while (tokens.peek().kind != Token::end) {
    if (tokens.take().kind == Token::line_end) {
      listing.end_layer();
      continue;
    }
    for (const char mark : {'(', ','}) {
      tokens.expect(mark);
      listing.take_wire(tokens);
    }
    tokens.expect(')');
    tokens.expect(';');
    listing.end_comparator();
  }
}

void write_source(Printer& out, const Network& network) {
  write_size_if_unclear(out, network, "//");
  write_layers(out, network, {"SWAP(", ",", ");", " "});
  out.put("\n");
}

}  // namespace weft
