#pragma once

#include "weft/verify.hpp"

namespace weft {

/// Exported code outlives the file that it came from, so its opening comment says what is known.
struct Remark {
  std::string text;
  /// The model was verified, and not proved.
  bool warns = false;
};

/// Verifies the model's own property, by default for up to 5 s.
Remark remark_on(const Model& model, VerifyOptions options);

}  // namespace weft
