// The Ramanujan graphs of Lubotzky, Phillips and Sarnak, on the projective line over GF(q). They
// have q + 1 vertices and degree p + 1, and no other eigenvalue is above 2 sqrt(p) in size.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace weft {

/// The least prime that is 1 modulo 4 and at least `from`.
std::uint64_t least_lps_prime(std::uint64_t from);

class Expander {
 public:
  /// Two different primes that are 1 modulo 4.
  Expander(std::uint64_t p, std::uint64_t q);

  /// With repeats, where there are parallel edges.
  std::vector<std::uint32_t> neighbours(std::uint64_t vertex) const;

 private:
  std::uint64_t q_;
  std::vector<std::uint32_t> inverses_;
  std::vector<std::array<std::uint64_t, 4>> generators_;  // 2 x 2 matrices, row by row
};

}  // namespace weft
