// The text formats of other tools. docs/formats.md shows each. The writers take networks that
// their format can hold: write.cpp sees to that.
#pragma once

#include "engine/io/printer.hpp"
#include "engine/io/text/listing.hpp"

namespace weft {

void read_cn(Tokens tokens, Listing& listing);
void read_knuth(Tokens tokens, Listing& listing);
void read_tuples(Tokens tokens, Listing& listing);
void read_pairs(Tokens tokens, Listing& listing);
void read_sn(Tokens tokens, Listing& listing);
void read_contest(Tokens tokens, Listing& listing);
void read_records(Tokens tokens, Listing& listing);
void read_plain_calls(Tokens tokens, Listing& listing);

void write_cn(Printer& out, const Network& network);
void write_knuth(Printer& out, const Network& network);
void write_tuples(Printer& out, const Network& network);
void write_networksort(Printer& out, const Network& network);
void write_pairs(Printer& out, const Network& network);
void write_sn(Printer& out, const Network& network);
void write_contest(Printer& out, const Network& network);
void write_source(Printer& out, const Network& network);

/// Whether a call such as SWAP(0, 1) or SWAP(p[0], p[1]) comes next.
bool at_call(Tokens tokens);
/// Whether all the rest is written as `write_source` does.
bool are_plain_calls(Tokens tokens);

/// Whether brackets with a named field, or with a constructor, come next.
bool at_record(Tokens tokens);
/// Makes the strings in records, from `from` on, plain words. It comes before `read_records`.
void unquote_records(Source& source, const char* from);

}  // namespace weft
