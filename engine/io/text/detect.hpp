#pragma once

#include <optional>

#include "engine/io/text/listing.hpp"

namespace weft {

/// The name of the format that starts at `tokens`; "json" for either JSON format, and "records" for
/// any other with named fields. Throws where two readings are both plausible.
std::string_view detect_format(Tokens tokens);

/// Whether a number comes next, perhaps in brackets.
bool at_list(Tokens tokens);

}  // namespace weft
