#pragma once

#include "engine/io/text/listing.hpp"

namespace weft {

/// What stands before the comparators.
struct Preamble {
  /// Moves `tokens` past a title, and past `name =`.
  explicit Preamble(Tokens& tokens);

  std::string title;
  /// From a comment such as `# Inputs: 5`.
  std::optional<std::size_t> inputs;
};

/// The name of the format that starts at `tokens`; "json" for either JSON format. Throws where two
/// readings are both plausible.
std::string_view detect_format(Tokens tokens);

}  // namespace weft
