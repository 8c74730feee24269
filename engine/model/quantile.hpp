// Where a quantile lies in a sorted row, by each method of Hyndman and Fan and NumPy's four older
// ones. The arithmetic is rounded as NumPy's is, so both choose the same ranks.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "weft/array.hpp"

namespace weft {

/// A result that lies `weight` of the way from the value of one rank to that of another.
struct RankPair {
  std::size_t low, high;
  double weight = 0;
};

/// The row has at least one value.
RankPair quantile_ranks(QuantileMethod method, double q, std::size_t count);

constexpr bool interpolates(QuantileMethod method) { return method >= QuantileMethod::linear; }

const std::vector<std::string>& quantile_method_names();
/// Throws Error.
QuantileMethod parse_quantile_method(std::string_view text);

}  // namespace weft
