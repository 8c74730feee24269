// A square matrix of bits, with the few operations that `order` needs. Each works on 64 columns at
// a time, and on several threads where the matrix is large.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "engine/support/integers.hpp"

namespace weft::order {

class BitMatrix {
 public:
  using Row = std::span<std::uint64_t>;

  /// All zeros. `threads` is the most that its operations use.
  BitMatrix(std::size_t size, std::size_t threads);

  std::size_t size() const { return size_; }
  std::size_t words() const { return words_; }
  std::size_t threads() const { return threads_; }
  Row row(std::size_t i) { return {&bits_[i * words_], words_}; }
  std::span<const std::uint64_t> row(std::size_t i) const { return {&bits_[i * words_], words_}; }
  bool get(std::size_t i, std::size_t j) const { return (row(i)[j / 64] >> (j % 64) & 1) != 0; }
  void set(std::size_t i, std::size_t j) { row(i)[j / 64] |= std::uint64_t{1} << (j % 64); }
  /// Sets the columns from `begin` up to `end`.
  void set_range(std::size_t i, std::size_t begin, std::size_t end);
  std::size_t count(std::size_t i) const;
  /// Copies `size` columns of row i, from `first` on, to the start of `to`, and zeros after them.
  void copy_range(std::size_t i, std::size_t first, std::size_t size, Row to) const;

  /// Column i of the result is row rows[i] of this matrix; or row i, if `rows` is empty.
  BitMatrix transposed(std::span<const std::uint32_t> rows = {}) const;

  /// Within each group of rows, moves the ones of each column to the first rows or to the last.
  /// Group g is from starts[g] up to starts[g + 1].
  void sort_columns(std::span<const std::uint32_t> starts, bool ones_first);

  /// Makes the relation transitive, if it has no bit below the diagonal. It adds only what follows.
  void close();

  /// Calls work(i) for each i below `count`, on the matrix's threads if it is large enough for
  /// that.
  void for_each(std::size_t count, const std::function<void(std::size_t)>& work) const;

 private:
  std::size_t size_, words_, threads_;
  std::vector<std::uint64_t> bits_;  // with rows of zeros up to a multiple of 64, and a block more
};

}  // namespace weft::order
