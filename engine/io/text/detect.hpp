#pragma once

#include <optional>

#include "engine/io/text/listing.hpp"

namespace weft {

/// The name of the format that starts at `tokens`; "json" for either JSON format. Throws where two
/// readings are both plausible.
std::string_view detect_format(Tokens tokens);

}  // namespace weft
