#include "engine/construct/circuits/expander.hpp"

#include <algorithm>
#include <cmath>

#include "engine/support/integers.hpp"

namespace weft {

std::uint64_t least_lps_prime(std::uint64_t from) {
  std::uint64_t prime = least_prime(from);
  while (prime % 4 != 1) prime = least_prime(prime + 1);
  return prime;
}

// Each of the p + 1 ways to write p = a^2 + b^2 + c^2 + d^2, with a odd and positive and the rest
// even, gives the matrix (a + ib, c + id; -c + id, a - ib), where i^2 = -1 modulo q.
Expander::Expander(std::uint64_t p, std::uint64_t q) : q_(q), inverses_(q, 1) {
  for (std::uint64_t x = 2; x < q; ++x)
    inverses_[x] = static_cast<std::uint32_t>((q - q / x) * inverses_[q % x] % q);
  const auto modulus = static_cast<std::int64_t>(q);
  const auto reduced = [&](std::int64_t x) {
    return static_cast<std::uint64_t>((x % modulus + modulus) % modulus);
  };
  std::int64_t i = 1;
  while (reduced(i * i + 1) != 0) ++i;

  const auto root = static_cast<std::int64_t>(floor_sqrt(p));
  const std::int64_t even = root / 2 * 2;
  for (std::int64_t a = 1; a <= root; a += 2) {
    for (std::int64_t b = -even; b <= even; b += 2) {
      for (std::int64_t c = -even; c <= even; c += 2) {
        const std::int64_t rest = static_cast<std::int64_t>(p) - a * a - b * b - c * c;
        const auto size = static_cast<std::int64_t>(std::sqrt(std::max<std::int64_t>(rest, 0)));
        if (size * size != rest) continue;
        for (std::int64_t d = -size; d <= size; d += std::max<std::int64_t>(2 * size, 1)) {
          generators_.push_back(
              {reduced(a + i * b), reduced(c + i * d), reduced(-c + i * d), reduced(a - i * b)});
        }
      }
    }
  }
}

// Vertex q is the point at infinity.
std::vector<std::uint32_t> Expander::neighbours(std::uint64_t vertex) const {
  std::vector<std::uint32_t> result;
  for (const auto& [a, b, c, d] : generators_) {
    const std::uint64_t above = vertex == q_ ? a : (a * vertex + b) % q_;
    const std::uint64_t below = vertex == q_ ? c : (c * vertex + d) % q_;
    result.push_back(static_cast<std::uint32_t>(below == 0 ? q_ : above * inverses_[below] % q_));
  }
  return result;
}

}  // namespace weft
