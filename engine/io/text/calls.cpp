// Pasted source code: calls of one macro, such as SWAP(0, 1) or SWAP(p[0], p[1]). Anything else
// between them might move values too, so it is an error.
#include "engine/io/text/formats.hpp"
#include "engine/io/text/punctuation.hpp"
#include "engine/support/text.hpp"

namespace weft {
namespace {

// The tokens pass over directives as comments, which would read both arms of a conditional.
void refuse_conditionals(const Source& source) {
  const std::string& text = source.text;
  for (std::size_t at = 0; (at = text.find('#', at)) != std::string::npos; ++at) {
    for (const std::string_view directive : {"#if ", "#if(", "#ifdef", "#else", "#elif"}) {
      if (text.compare(at, directive.size(), directive) == 0)
        source.fail_at(&text[at],
                       "conditional code cannot be read: keep only the calls that are compiled");
    }
  }
}

// Every call must use the same name that the first did.
void take_name(Tokens& tokens, std::string_view& first) {
  if (tokens.peek().kind != Token::word) tokens.unexpected("a call such as SWAP(0, 1)");
  if (first.empty()) first = tokens.peek().text;
  if (tokens.peek().text != first) tokens.unexpected(quote(first) + " as before");
  tokens.take();
}

void take_argument(Tokens& tokens, Listing& listing, std::string_view& array) {
  tokens.skip('&');
  if (tokens.peek().kind != Token::word) return listing.take_wire(tokens);
  take_name(tokens, array);
  tokens.expect('[');
  listing.take_wire(tokens);
  tokens.expect(']');
}

}  // namespace

bool at_call(Tokens tokens) {
  if (tokens.take().kind != Token::word || !tokens.skip('(')) return false;
  tokens.skip('&');
  if (tokens.peek().kind == Token::word) {
    tokens.take();
    return tokens.skip('[');
  }
  return tokens.take().kind == Token::number && tokens.skip(',');
}

void read_source(Tokens tokens, Listing& listing) {
  refuse_conditionals(tokens.source());
  std::string_view macro;
  std::string_view array;
  while (tokens.peek().kind != Token::end) {
    if (tokens.peek().kind == Token::line_end) listing.end_layer();
    if (tokens.peek().kind == Token::line_end || tokens.peek().is_any(";,{}\\")) {
      tokens.take();
      continue;
    }
    take_name(tokens, macro);
    tokens.expect('(');
    take_argument(tokens, listing, array);
    tokens.expect(',');
    take_argument(tokens, listing, array);
    tokens.expect(')');
    listing.end_comparator();
  }
}

void write_source(Printer& out, const Network& network) {
  write_size_if_unclear(out, network, "//");
  write_layers(out, network, {"SWAP(", ",", ");", " "});
  out.put("\n");
}

}  // namespace weft
