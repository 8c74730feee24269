// Networks are pasted with the page around them. This blanks the Markdown fences, HTML tags and TeX
// commands that cannot hold data, and leaves any other for the reader to refuse. Nothing moves to
// another line, so errors name the right one.
#pragma once

#include <optional>
#include <vector>

#include "engine/io/source.hpp"

namespace weft {

struct Markup {
  Markup() = default;
  explicit Markup(Source& source);

  /// What is inside each pair of fences, and each <pre>.
  std::vector<std::string_view> blocks;
  /// From TeX's \begin{sortingnetwork}{N}.
  std::optional<std::size_t> inputs;
};

/// Overwrites a part of the source's text with blanks, except for its line ends.
void blank(Source& source, std::string_view part);

}  // namespace weft
