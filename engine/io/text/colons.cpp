#include "engine/io/text/colons.hpp"

namespace weft {

void read_cn(Tokens tokens, Listing& listing) {
  while (tokens.peek().kind != Token::end) {
    if (tokens.peek().kind == Token::line_end) {
      tokens.take();
      listing.end_layer();
    } else if (!tokens.skip(',') && !tokens.skip(';')) {
      listing.take_wire(tokens);
      tokens.expect(':');
      listing.take_wire(tokens);
      listing.end_comparator(/*ascending=*/true);
    }
  }
}

}  // namespace weft
