#pragma once

#include "weft/error.hpp"

namespace weft {

/// A proof was asked for, and time or memory ran out. The request itself was sound.
class Unproved : public Error {
 public:
  using Error::Error;
};

}  // namespace weft
