// SorterHunter's JSON: a flat list "nw" of comparators, with "N" inputs, "L" comparators and
// depth "D".
#pragma once

#include "engine/io/json.hpp"
#include "engine/io/printer.hpp"
#include "weft/network.hpp"

namespace weft {

Network read_sorterhunter(JsonObject object);
void write_sorterhunter(Printer& out, const Network& network);

}  // namespace weft
