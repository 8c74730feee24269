#pragma once

#include <cstdint>
#include <string_view>

#include "engine/support/random.hpp"

namespace weft {

/// Tells apart files and jobs that differ by accident. It is no defence against forgery.
/// Checkpoints store its values, so it must never change.
class Hash {
 public:
  Hash& add(std::uint64_t word) {
    value_ = mix(value_ + word) + 1;
    return *this;
  }
  Hash& add(std::string_view text) {
    for (const unsigned char byte : text) add(byte);
    return add(text.size());
  }
  std::uint64_t value() const { return value_; }

 private:
  std::uint64_t value_ = 1;
};

}  // namespace weft
