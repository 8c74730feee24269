#pragma once

#include <atomic>
#include <optional>
#include <string>
#include <string_view>

#include "engine/model/quantile.hpp"

namespace weft {

using detail::KeyType;
using detail::Operation;

inline constexpr KeyType bfloat16_keys{'E', 2}, time_keys{'m', 8};

constexpr bool is_float(KeyType type) { return type.kind == 'f' || type == bfloat16_keys; }
constexpr bool has_nan(KeyType type) { return is_float(type) || type == time_keys; }

/// Booleans are sorted as uint8.
KeyType key_type_of(ElementType type);

/// NumPy's names, such as "int32". `parse_key_type` throws Error.
std::string name(KeyType type);
KeyType parse_key_type(std::string_view text);

/// Calls visit(T{}) with the C++ type. Not for floats of 16 bits; times are int64.
template <class Visit>
decltype(auto) visit_type(KeyType type, Visit visit) {
  if (type.kind == 'f') return type.bytes == 4 ? visit(float{}) : visit(double{});
  const bool is_signed = type.kind != 'u';
  switch (type.bytes) {
    case 1:
      return is_signed ? visit(std::int8_t{}) : visit(std::uint8_t{});
    case 2:
      return is_signed ? visit(std::int16_t{}) : visit(std::uint16_t{});
    case 4:
      return is_signed ? visit(std::int32_t{}) : visit(std::uint32_t{});
    default:
      return is_signed ? visit(std::int64_t{}) : visit(std::uint64_t{});
  }
}

/// Calls visit(K{}) with the signed integer of that many bytes.
template <class Visit>
decltype(auto) visit_width(std::size_t bytes, Visit visit) {
  return bytes == 4   ? visit(std::int32_t{})
         : bytes == 8 ? visit(std::int64_t{})
         : bytes == 2 ? visit(std::int16_t{})
                      : visit(std::int8_t{});
}

/// What is to be done with each row.
struct RowJob {
  /// Fills in the defaults, and drops the options that make no difference.
  RowJob(Operation what, std::size_t rank_or_count, KeyType keys, const BatchOptions& options);

  bool is_median() const {
    return operation >= Operation::mean_median && operation <= Operation::high_median;
  }
  /// Whether a NaN in the row makes the result NaN, unless they are skipped.
  bool is_statistic() const { return is_median() || operation >= Operation::quantile; }
  bool gives_indices() const {
    return operation == Operation::argsort || operation == Operation::argtopk;
  }
  bool gives_whole_row() const { return operation <= Operation::argsort; }
  bool gives_top() const { return operation == Operation::topk || operation == Operation::argtopk; }
  /// Whether a result may lie between the row's values.
  bool averages() const;
  KeyType result_type() const;
  /// The results of a row.
  std::size_t result_length(std::size_t length) const;
  /// Whether a file's result has the row's axis.
  bool keeps_axis() const { return gives_whole_row() || gives_top() || result_length(0) != 1; }

  /// What a result of a select or a statistic is made of, if `count` values are enough for it. A
  /// trimmed mean takes all the ranks from low to high.
  std::optional<RankPair> ranks_of(std::size_t result, std::size_t count) const;
  /// The ranks whose values a kernel gives for those: one or two for each result, in turn; all that
  /// a trimmed mean takes; or all from 0 that might be needed, if the kernel counts NaN.
  std::vector<std::size_t> kernel_ranks(std::size_t length) const;
  /// Whether a kernel's last output is the number of NaNs. A median needs no such count.
  bool counts_nan() const { return skip_nan && !is_median(); }
  /// The keys that a kernel gives for a row.
  std::size_t kernel_outputs(std::size_t length) const;
  /// Whether those are not yet the results.
  bool converts(std::size_t length) const;

  /// Throws Error for a q or a proportion that is out of range.
  void check() const;
  /// Throws Error if rows of that length have no result.
  void check_length(std::size_t length) const;
  /// What a network must do for rows of that length.
  Property property(std::size_t length) const;

  Operation operation;
  std::size_t parameter;  // the k of a top
  KeyType type;
  bool descending;
  bool skip_nan;
  std::vector<std::int64_t> ranks;  // of a select; negative ones count from the end
  std::vector<double> shares;       // each q, or the proportion to trim
  QuantileMethod method = QuantileMethod::linear;
  /// Quantiles of float32 are float64.
  bool widens = false;
  /// If given, it is set where the textbook formula for a value between two others would overflow
  /// or meet an infinity. The result is right all the same.
  std::atomic<bool>* overflowed = nullptr;
};

}  // namespace weft
