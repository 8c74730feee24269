// Polynomials of degree t - 1 over GF(2^m). Exactly one passes through any t points, so with
// random coefficients their values at any t places are independent and uniform.
#pragma once

#include <cstdint>
#include <span>

namespace weft {

class BinaryField {
 public:
  /// GF(2^degree), for a degree from 1 to 31.
  explicit BinaryField(unsigned degree);

  std::uint32_t multiply(std::uint32_t a, std::uint32_t b) const;
  /// The polynomial with these coefficients, highest first, at x.
  std::uint32_t evaluate(std::span<const std::uint32_t> coefficients, std::uint32_t x) const;

 private:
  unsigned degree_;
  std::uint32_t modulus_;  // the least irreducible polynomial of that degree
};

}  // namespace weft
