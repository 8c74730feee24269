#pragma once

#include <string>
#include <string_view>

#include "weft/batch.hpp"

namespace weft {

using detail::KeyType;
using detail::Operation;

/// NumPy's names, such as "int32". `parse_key_type` throws Error.
std::string name(KeyType type);
KeyType parse_key_type(std::string_view text);

/// Calls visit(T{}) with the C++ type.
template <class Visit>
decltype(auto) visit_type(KeyType type, Visit visit) {
  if (type.kind == 'f') return type.bytes == 4 ? visit(float{}) : visit(double{});
  const bool is_signed = type.kind == 'i';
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

/// What is to be done with each row.
struct RowJob {
  /// Fills in the defaults, and drops the options that make no difference.
  RowJob(Operation what, std::size_t rank_or_count, KeyType keys, const BatchOptions& options);

  bool is_median() const { return operation >= Operation::mean_median; }
  KeyType result_type() const;
  /// The results of a row.
  std::size_t result_length(std::size_t length) const;
  /// Whether the result has the row's axis.
  bool keeps_axis() const { return operation != Operation::select && !is_median(); }
  /// The keys that a kernel gives for a row: for a mean, the one or two that it is the mean of.
  std::size_t kernel_outputs(std::size_t length) const;
  /// Whether those are not yet the results: indices to be widened, or a mean to be taken.
  bool converts(std::size_t length) const;

  /// Throws Error if rows of that length have no result.
  void check_length(std::size_t length) const;
  /// What a network must do for rows of that length.
  Property property(std::size_t length) const;

  Operation operation;
  std::size_t parameter;  // the rank or k
  KeyType type;
  bool descending;
  bool skip_nan;
};

}  // namespace weft
