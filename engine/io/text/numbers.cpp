// The formats of bare numbers: plain pairs, libsortnetwork's `.sn`, and that of programming
// contests.
#include "engine/io/text/formats.hpp"
#include "engine/io/text/punctuation.hpp"

namespace weft {
namespace {

// A closing bracket or a blank line ends a layer, and with `line_is_layer` every line does.
void read_numbered_pairs(Tokens& tokens, Listing& listing, bool line_is_layer) {
  const auto skip_marks = [&] {
    while (tokens.peek().is_any(",;[]{}")) {
      if (tokens.take().is_any("]}")) listing.end_layer();
    }
  };
  while (tokens.peek().kind != Token::end) {
    if (line_is_layer || tokens.peek().ends_line()) listing.end_layer();
    for (skip_marks(); !tokens.peek().ends_line(); skip_marks()) {
      listing.take_wire(tokens);
      skip_marks();
      listing.take_wire(tokens);
      listing.end_comparator();
    }
    tokens.take();
  }
}

// Takes `count` numbers, and returns where they start.
Tokens take_list(Tokens& tokens, std::uint64_t count, std::string_view what) {
  tokens.skip_blank_lines();
  const Tokens start = tokens;
  std::uint64_t found = 0;
  for (; !tokens.peek().ends_line(); ++found) {
    tokens.number("a wire's number");
    tokens.skip(',');
  }
  if (found != count)
    tokens.source().fail_at(start.peek().at(),
                            "the first line states {} comparators, but there are {} {} wires",
                            count, found, what);
  return start;
}

}  // namespace

void read_pairs(Tokens tokens, Listing& listing) { read_numbered_pairs(tokens, listing, true); }

void read_sn(Tokens tokens, Listing& listing) {
  listing.state_base(0);
  if (tokens.peek().text != "Inputs") tokens.unexpected("'Inputs:'");
  tokens.take();
  tokens.expect(':');
  const char* size = tokens.peek().at();
  listing.state_inputs(size, tokens.number("the number of inputs"));
  tokens.skip(',');
  if (!tokens.peek().ends_line()) tokens.unexpected("the end of the line");
  for (tokens.skip_blank_lines(); tokens.peek().kind == Token::word; tokens.skip_blank_lines()) {
    const Tokens key = tokens;
    while (!tokens.peek().is(':') && !tokens.peek().ends_line()) tokens.take();
    if (!tokens.skip(':')) key.unexpected("a wire's number, or a header such as 'Key: value'");
    tokens.skip_line();
  }
  read_numbered_pairs(tokens, listing, false);
}

void read_contest(Tokens tokens, Listing& listing) {
  listing.state_base(1);
  const char* size = tokens.peek().at();
  listing.state_inputs(size, tokens.number("the number of inputs"));
  tokens.skip(',');
  const std::uint64_t count = tokens.number("the number of comparators");
  tokens.skip(',');
  Tokens low = take_list(tokens, count, "low");
  Tokens high = take_list(tokens, count, "high");
  tokens.skip_blank_lines();
  if (tokens.peek().kind != Token::end) tokens.unexpected("the end of the file");
  for (std::uint64_t i = 0; i < count; ++i) {
    for (Tokens* list : {&low, &high}) {
      listing.take_wire(*list);
      list->skip(',');
    }
    listing.end_comparator();
  }
}

void write_pairs(Printer& out, const Network& network) {
  write_size_if_unclear(out, network);
  write_layers(out, network, {.between_wires = " ", .between_comparators = " "});
  out.put("\n");
}

void write_sn(Printer& out, const Network& network) {
  out.print("Inputs: {}\n\n", network.inputs());
  write_layers(out, network, {.between_wires = " ", .close = "\n"});
  out.put("\n");
}

void write_contest(Printer& out, const Network& network) {
  out.print("{} {}\n", network.inputs(), network.size());
  for (const std::size_t end : {0, 1}) {
    for (std::size_t i = 0; i < network.size(); ++i) {
      if (i > 0) out.put(" ");
      out.number(network.comparator(i)[end] + 1);
    }
    out.put("\n");
  }
}

}  // namespace weft
