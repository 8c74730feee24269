// Lists in any kind of brackets, as Python, Perl and C print them. A list of numbers is a
// comparator, and a list of comparators is a layer. Comparators in no list make a layer a line.
#include "engine/io/text/formats.hpp"
#include "engine/io/text/punctuation.hpp"

namespace weft {
namespace {

// Returns whether the list was a comparator.
bool read_list(Tokens& tokens, Listing& listing, std::size_t depth) {
  const Token open = tokens.take();
  if (depth > max_nesting)
    tokens.source().fail_at(open.at(), "brackets are nested more than {} deep, which is the limit",
                            max_nesting);
  const char close = closers[openers.find(open.text[0])];
  tokens.skip_blank_lines();
  const bool of_numbers = tokens.peek().kind == Token::number;
  bool of_comparators = false;
  while (!tokens.skip(close)) {
    if (of_numbers) {
      listing.take_wire(tokens);
    } else if (tokens.peek().is_any(openers)) {
      of_comparators = read_list(tokens, listing, depth + 1);
    } else {
      tokens.unexpected(fmt::format("a comparator or '{}'", close));
    }
    tokens.skip_blank_lines();
    tokens.skip(',');
    tokens.skip_blank_lines();
  }
  if (of_numbers) listing.end_comparator();
  if (of_comparators) listing.end_layer();
  return of_numbers;
}

}  // namespace

void read_tuples(Tokens tokens, Listing& listing) {
  while (tokens.peek().kind != Token::end) {
    if (tokens.peek().is_any(openers)) {
      read_list(tokens, listing, 1);
    } else if (tokens.peek().kind == Token::line_end) {
      tokens.take();
      listing.end_layer();
    } else if (!tokens.skip(',') && !tokens.skip(';')) {
      tokens.unexpected("a list in brackets");
    }
  }
}

void write_tuples(Printer& out, const Network& network) {
  write_size_if_unclear(out, network);
  write_layers(out, network, {"(", ",", ")", ",", "[", "]"});
  out.put("\n");
}

void write_networksort(Printer& out, const Network& network) {
  write_size_if_unclear(out, network);
  out.put("[");
  write_layers(out, network, {"[", ",", "]", ", ", "", "", ",\n"});
  out.put("]\n");
}

}  // namespace weft
