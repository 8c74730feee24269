#pragma once

#include <optional>

#include "engine/io/text/tokens.hpp"

namespace weft {

/// What stands before the comparators.
struct Preamble {
  /// Moves `tokens` past a title, and past `name =`.
  explicit Preamble(Tokens& tokens);

  /// Reads only what these state: the title, and the comments and headers above the comparators.
  Preamble(std::string_view first_line, std::string_view above);

  std::string title;
  /// It may be the header of a table.
  std::string_view last_title;
  /// From the title ("4 inputs, 5 CEs"), or from a comment or header ("# Inputs: 4", "n = 4").
  std::optional<std::size_t> inputs, comparators;
  /// Inputs that any other text above speaks of, which may be those of another network.
  std::optional<std::size_t> mentioned_inputs;
};

bool at_sn_header(Tokens tokens);

}  // namespace weft
