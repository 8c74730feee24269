#include "engine/model/quantile.hpp"

#include <algorithm>
#include <cmath>

#include "engine/support/text.hpp"

namespace weft {
namespace {

// The place in the sorted row, counted from 0. It may lie outside the row.
double quantile_place(QuantileMethod method, double q, double n) {
  // The value of rank i, from 1, stands at the share (i - offset) / (n + 1 - 2 offset).
  const auto plotted = [&](double offset) {
    return n * q + (offset + q * (1 - offset - offset)) - 1;
  };
  const double linear = (n - 1) * q;
  const double step = n * q - 1;  // of the empirical distribution
  switch (method) {
    case QuantileMethod::lower:
      return std::floor(linear);
    case QuantileMethod::higher:
      return std::ceil(linear);
    case QuantileMethod::nearest:
      return std::nearbyint(linear);
    case QuantileMethod::inverted_cdf:
      return std::ceil(step);
    case QuantileMethod::closest_observation:
      return std::nearbyint(n * q) - 1;
    case QuantileMethod::linear:
      return linear;
    case QuantileMethod::midpoint:
      return (std::floor(linear) + std::ceil(linear)) / 2;
    case QuantileMethod::averaged_inverted_cdf:
    case QuantileMethod::interpolated_inverted_cdf:
      return step;
    case QuantileMethod::hazen:
      return plotted(0.5);
    case QuantileMethod::weibull:
      return n * q + q - 1;
    case QuantileMethod::median_unbiased:
      return plotted(1 / 3.0);
    case QuantileMethod::normal_unbiased:
      break;
  }
  return plotted(3 / 8.0);
}

}  // namespace

RankPair quantile_ranks(QuantileMethod method, double q, std::size_t count) {
  const double place = quantile_place(method, q, static_cast<double>(count));
  if (place < 0) return {0, 0};
  if (place >= static_cast<double>(count - 1)) return {count - 1, count - 1};
  const auto low = static_cast<std::size_t>(place);
  if (!interpolates(method)) return {low, low};
  const double weight = place - static_cast<double>(low);
  if (method == QuantileMethod::averaged_inverted_cdf) return {low, low + 1, weight == 0 ? 0.5 : 1};
  return {low, low + 1, weight};
}

const std::vector<std::string>& quantile_method_names() {
  // Never destroyed, since other threads may still be at work while the process exits.
  static const auto& names = *new std::vector<std::string>{"lower",
                                                           "higher",
                                                           "nearest",
                                                           "inverted_cdf",
                                                           "closest_observation",
                                                           "linear",
                                                           "midpoint",
                                                           "averaged_inverted_cdf",
                                                           "interpolated_inverted_cdf",
                                                           "hazen",
                                                           "weibull",
                                                           "median_unbiased",
                                                           "normal_unbiased"};
  return names;
}

QuantileMethod parse_quantile_method(std::string_view text) {
  const std::vector<std::string>& names = quantile_method_names();
  const auto found = std::ranges::find(names, text);
  if (found == names.end()) fail_unknown("method", text, names);
  return static_cast<QuantileMethod>(found - names.begin());
}

}  // namespace weft
