// Sorting and selecting in many rows at once. The order is NumPy's: -0.0 equals +0.0, and NaN
// comes last, in descending order too. All functions are safe on any thread, and throw Error.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <type_traits>

#include "weft/network.hpp"

namespace weft {

/// Integers of 8 to 64 bits, float and double.
template <class T>
concept Key =
    (std::is_integral_v<T> && !std::is_same_v<std::remove_const_t<T>, bool> && sizeof(T) <= 8) ||
    std::is_same_v<std::remove_const_t<T>, float> || std::is_same_v<std::remove_const_t<T>, double>;

/// How an array falls into rows. Results are laid out in the same way.
struct Rows {
  /// Along an axis of a C-order array, `stride` is the product of the later dimensions.
  Rows(std::size_t row_length, std::size_t row_stride = 1)
      : length(row_length), stride(row_stride) {}

  /// Row i is from offsets[i] up to offsets[i + 1]. A sort keeps the values outside all rows as
  /// they are, and an argsort gives them -1.
  static Rows ragged(std::span<const std::size_t> offsets) {
    Rows rows(0);
    rows.offsets = offsets;
    return rows;
  }

  std::size_t length;
  std::size_t stride;
  std::span<const std::size_t> offsets;
};

struct BatchOptions {
  /// By default only `topk_rows` descends. Medians, quantiles and means have no order.
  std::optional<bool> descending{};
  /// For medians, quantiles and trimmed means; otherwise a row with a NaN gives NaN.
  bool skip_nan = false;
  /// 0 uses every processor.
  std::size_t threads = 0;
  /// Run this network. Each call first verifies that it does the job, and refuses it if refuted;
  /// also if it cannot be proved, unless `trust` is set.
  const Network* network = nullptr;
  bool trust = false;
  /// Called now and then on the calling thread with the share that is done. It may throw to stop.
  std::function<void(double)> on_progress{};
};

/// Of two middle values.
enum class Middle { low, high };

/// As in NumPy: float for float, double for all others.
template <Key T>
using Median = std::conditional_t<std::is_same_v<std::remove_const_t<T>, float>, float, double>;

/// What the templates below share. It is not part of the interface.
namespace detail {

struct KeyType {
  char kind;  // NumPy's letter: i, u, f or m; or E for bfloat16
  std::size_t bytes;

  bool operator==(const KeyType&) const = default;
};

template <class T>
inline constexpr KeyType key_type{std::is_floating_point_v<T> ? 'f'
                                  : std::is_signed_v<T>       ? 'i'
                                                              : 'u',
                                  sizeof(T)};

enum class Operation {
  sort,
  argsort,
  select,
  topk,
  mean_median,
  low_median,
  high_median,
  argtopk,
  quantile,
  trimmed_mean
};

void run(Operation operation, std::size_t parameter, KeyType type,
         std::span<const std::byte> values, const Rows& rows, std::span<std::byte> result,
         const BatchOptions& options);
void sort_by_key(KeyType type, std::span<std::byte> keys, std::span<std::byte> values,
                 std::size_t value_bytes, const Rows& rows, const BatchOptions& options);

template <class T, std::size_t N, class R>
void run(Operation operation, std::size_t parameter, std::span<T, N> values, const Rows& rows,
         std::span<R> result, const BatchOptions& options) {
  run(operation, parameter, key_type<T>, std::as_bytes(values), rows,
      std::as_writable_bytes(result), options);
}

}  // namespace detail

/// In place. A sorted row is a permutation of the row, bit for bit.
template <Key T, std::size_t N>
void sort_rows(std::span<T, N> values, const Rows& rows, const BatchOptions& options = {}) {
  detail::run(detail::Operation::sort, 0, values, rows, std::span<T>(values), options);
}

/// Here and below, `result` has exactly the size needed, and does not overlap `values`.
template <Key T, std::size_t N>
void sort_rows(std::span<T, N> values, const Rows& rows, std::span<std::remove_const_t<T>> result,
               const BatchOptions& options = {}) {
  detail::run(detail::Operation::sort, 0, values, rows, result, options);
}

/// Stable. Indices count within the row.
template <Key T, std::size_t N>
void argsort_rows(std::span<T, N> values, const Rows& rows, std::span<std::int64_t> result,
                  const BatchOptions& options = {}) {
  detail::run(detail::Operation::argsort, 0, values, rows, result, options);
}

/// Stable and in place. Each value moves with its key.
template <Key T, std::size_t N, class V, std::size_t M>
requires std::is_trivially_copyable_v<V>
void sort_rows_by_key(std::span<T, N> keys, std::span<V, M> values, const Rows& rows,
                      const BatchOptions& options = {}) {
  detail::sort_by_key(detail::key_type<T>, std::as_writable_bytes(keys),
                      std::as_writable_bytes(values), sizeof(V), rows, options);
}

/// The value at place `rank` of each sorted row.
template <Key T, std::size_t N>
void select_rows(std::span<T, N> values, const Rows& rows, std::size_t rank,
                 std::span<std::remove_const_t<T>> result, const BatchOptions& options = {}) {
  detail::run(detail::Operation::select, rank, values, rows, result, options);
}

/// The k largest of each row, largest first.
template <Key T, std::size_t N>
void topk_rows(std::span<T, N> values, const Rows& rows, std::size_t k,
               std::span<std::remove_const_t<T>> result, const BatchOptions& options = {}) {
  detail::run(detail::Operation::topk, k, values, rows, result, options);
}

/// For an even length, the mean of the middle two, without overflow. An empty row gives NaN.
template <Key T, std::size_t N>
void median_rows(std::span<T, N> values, const Rows& rows, std::span<Median<T>> result,
                 const BatchOptions& options = {}) {
  detail::run(detail::Operation::mean_median, 0, values, rows, result, options);
}

template <Key T, std::size_t N>
void median_rows(std::span<T, N> values, const Rows& rows, Middle middle,
                 std::span<std::remove_const_t<T>> result, const BatchOptions& options = {}) {
  detail::run(
      middle == Middle::low ? detail::Operation::low_median : detail::Operation::high_median, 0,
      values, rows, result, options);
}

}  // namespace weft
