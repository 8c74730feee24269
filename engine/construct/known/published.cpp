#include "engine/construct/known/published.hpp"

#include <array>

namespace weft {
namespace {

constexpr std::size_t first_listed = 3;
using Figures = std::array<std::uint16_t, 62>;
constexpr Figures sorter_sizes{3,   5,   9,   12,  16,  19,  25,  29,  35,  39,  45,  51,  56,
                               60,  71,  77,  85,  91,  99,  106, 114, 120, 130, 138, 147, 155,
                               164, 172, 180, 185, 199, 209, 220, 227, 240, 250, 259, 265, 282,
                               291, 303, 309, 324, 332, 340, 346, 364, 375, 387, 395, 411, 421,
                               431, 438, 453, 464, 476, 483, 496, 506, 515, 521};
constexpr Figures sorter_depths{3,  3,  5,  5,  6,  6,  7,  7,  8,  8,  9,  9,  9,  9,  10, 11,
                                11, 11, 12, 12, 12, 12, 13, 13, 13, 13, 14, 14, 14, 14, 15, 15,
                                16, 16, 16, 16, 16, 16, 17, 17, 17, 17, 18, 18, 18, 18, 19, 19,
                                19, 19, 19, 19, 19, 19, 20, 20, 20, 20, 20, 20, 20, 20};
constexpr Figures median_sizes{3,   4,   7,   10,  13,  16,  19,  22,  25,  29,  32,  38,  41,
                               46,  49,  55,  58,  63,  66,  74,  77,  82,  85,  94,  97,  104,
                               107, 118, 121, 128, 131, 140, 143, 150, 153, 164, 167, 174, 177,
                               191, 194, 202, 205, 218, 221, 228, 231, 245, 248, 255, 258, 276,
                               279, 286, 289, 301, 304, 313, 316, 325, 328, 337};
constexpr Figures median_depths{3,  2,  5,  4,  6,  5,  7,  6,  8,  7,  9,  8,  9,  8,  10, 10,
                                11, 10, 12, 11, 12, 11, 13, 12, 13, 12, 14, 13, 14, 13, 15, 14,
                                16, 15, 16, 15, 16, 15, 17, 16, 17, 16, 18, 17, 18, 17, 19, 18,
                                19, 18, 19, 18, 19, 18, 20, 19, 20, 19, 20, 19, 20, 19};

}  // namespace

std::optional<Cost> published_best(const Property& property, std::size_t n, std::size_t arity) {
  const std::size_t row = n - first_listed;
  if (arity != 2 || n < first_listed || row >= sorter_sizes.size()) return std::nullopt;
  if (property == Property::sorts()) return Cost{sorter_depths[row], sorter_sizes[row]};
  if (property == Property::median()) return Cost{median_depths[row], median_sizes[row]};
  return std::nullopt;
}

}  // namespace weft
