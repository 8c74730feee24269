#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "weft/property.hpp"

namespace weft {

/// What a file says about its network or circuit. Notes are claims: only `verify` proves.
struct Notes {
  std::string name;
  /// The default for `verify`.
  std::optional<Property> property;
  /// Further keys of the native formats, such as "construction", each with its value as JSON text.
  std::map<std::string, std::string> json;
  /// What the reader took for granted, such as that a macro which the file does not define sorts.
  /// They are about the file that was read, and are not saved.
  std::vector<std::string> assumptions{};
};

}  // namespace weft
