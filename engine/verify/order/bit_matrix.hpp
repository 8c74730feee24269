// A square matrix of bits, with the few operations that `order` needs. Each works on 64 columns at
// a time, and on several threads where the matrix is large.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <utility>
#include <vector>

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

/// Without the instruction, which not every x86-64 has, std::popcount is a call.
constexpr std::uint32_t ones_in(std::uint64_t word) {
  word -= word >> 1 & 0x5555555555555555;
  word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333);
  return static_cast<std::uint32_t>(
      ((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56);
}

/// Calls visit(j) for each bit j of word `index` that is set.
template <class Visit>
void for_each_bit(std::uint64_t word, std::size_t index, Visit visit) {
  for (; word != 0; word &= word - 1)
    visit(static_cast<std::uint32_t>(64 * index + static_cast<std::size_t>(__builtin_ctzll(word))));
}

}  // namespace weft::order
