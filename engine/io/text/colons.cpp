// `.cn`, as in 0:1,2:3 with a layer a line; and Knuth's [1:2][3:4], which counts from 1.
#include "engine/io/text/formats.hpp"
#include "engine/io/text/punctuation.hpp"

namespace weft {

namespace {

template <class Comparator>
void read_lines(Tokens& tokens, Listing& listing, Comparator comparator) {
  while (tokens.peek().kind != Token::end) {
    if (tokens.peek().kind == Token::line_end) {
      tokens.take();
      listing.end_layer();
    } else if (!tokens.skip(',') && !tokens.skip(';')) {
      comparator();
    }
  }
}

void take_pair(Tokens& tokens, Listing& listing) {
  listing.take_wire(tokens);
  tokens.expect(':');
  listing.take_wire(tokens);
}

}  // namespace

void read_cn(Tokens tokens, Listing& listing) {
  read_lines(tokens, listing, [&] {
    take_pair(tokens, listing);
    listing.end_comparator(/*ascending=*/true);
  });
}

void read_knuth(Tokens tokens, Listing& listing) {
  listing.state_base(1);
  read_lines(tokens, listing, [&] {
    tokens.expect('[');
    take_pair(tokens, listing);
    tokens.expect(']');
    listing.end_comparator();
  });
}

void write_cn(Printer& out, const Network& network) {
  write_size_if_unclear(out, network);
  write_layers(out, network, {.between_wires = ":", .between_comparators = ","});
  out.put("\n");
}

void write_knuth(Printer& out, const Network& network) {
  write_size_if_unclear(out, network);
  write_layers(out, network, {.open = "[", .between_wires = ":", .close = "]", .base = 1});
  out.put("\n");
}

}  // namespace weft
