#pragma once

#include <stdexcept>

namespace weft {

/// Bad input, bad usage or a limit refused. The message names the place and the cause.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace weft
