#include "engine/construct/circuits/hash.hpp"

#include <bit>

namespace weft {
namespace {

// Bit i of a number is the coefficient of x^i.
bool is_irreducible(std::uint32_t polynomial, unsigned degree) {
  for (std::uint32_t divisor = 2; divisor < 2U << (degree / 2); ++divisor) {
    std::uint32_t rest = polynomial;
    while (std::bit_width(rest) >= std::bit_width(divisor))
      rest ^= divisor << (std::bit_width(rest) - std::bit_width(divisor));
    if (rest == 0) return false;
  }
  return true;
}

}  // namespace

BinaryField::BinaryField(unsigned degree) : degree_(degree), modulus_(1U << degree) {
  while (!is_irreducible(modulus_, degree)) ++modulus_;
}

std::uint32_t BinaryField::multiply(std::uint32_t a, std::uint32_t b) const {
  std::uint32_t product = 0;
  for (; b != 0; b >>= 1) {
    product ^= a * (b & 1);
    a <<= 1;
    a ^= modulus_ * (a >> degree_);
  }
  return product;
}

std::uint32_t BinaryField::evaluate(std::span<const std::uint32_t> coefficients,
                                    std::uint32_t x) const {
  std::uint32_t value = 0;
  for (const std::uint32_t coefficient : coefficients) value = multiply(value, x) ^ coefficient;
  return value;
}

}  // namespace weft
