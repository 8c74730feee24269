// SorterHunter's JSON: a flat list "nw" of comparators, with "N" inputs, "L" comparators and
// depth "D".
#pragma once

#include "engine/io/json.hpp"
#include "weft/network.hpp"

namespace weft {

Network read_sorterhunter(JsonObject object);

}  // namespace weft
