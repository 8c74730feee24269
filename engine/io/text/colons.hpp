#pragma once

#include "engine/io/text/listing.hpp"

namespace weft {

/// `0:1,2:3`, a layer a line. `1:0` means `0:1`.
void read_cn(Tokens tokens, Listing& listing);

}  // namespace weft
