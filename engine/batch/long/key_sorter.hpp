// Sorts one row of any length. A quicksort cuts it into pieces that fit the first-level cache, and
// a bitonic network sorts those. Without generated code, Highway's quicksort does all of it; it
// sees only integer keys, so its handling of infinity and NaN never comes into play.
#pragma once

#include <memory>

#include "engine/batch/long/bitonic.hpp"
#include "kernels/scanner.hpp"

namespace weft {

/// A row takes one more thread for each so many bytes.
inline constexpr std::size_t bytes_for_a_thread = 256 << 10;

/// For one thread at a time.
class KeySorter {
 public:
  /// Rows of the usual length get a network of just their size.
  KeySorter(std::size_t key_bytes, kernels::Target target, std::size_t usual_length = 0);

  /// `to` is aligned to a key, and is `from` or apart from it. The default coding changes nothing.
  void sort(const void* from, void* to, std::size_t count, const kernels::Coding& coding = {},
            std::size_t threads = 1);
  /// Puts the keys of these rising ranks, less `first_rank`, where a sort would. Pieces without any
  /// are left unsorted, so it never does more than the sort.
  void select(void* keys, std::size_t count, std::span<const std::size_t> ranks,
              std::size_t first_rank) const;

 private:
  struct Piece {
    std::byte* keys;
    std::size_t count;
  };

  /// Returns how many keys go to the front. If the pivot is the greatest key, those behind are
  /// equal.
  std::pair<std::size_t, bool> cut(Piece piece, std::int64_t pivot) const;
  void select_in(Piece piece, std::span<const std::size_t> ranks, std::size_t first_rank,
                 int depth_left) const;
  /// The key that about `share` of the piece lies below, judged by a sample of that size.
  std::int64_t pivot_of(Piece piece, double share, std::size_t sample) const;
  /// These take keys, and leave values.
  void sort_piece(Piece piece, const kernels::Coding& coding, int depth_left) const;
  void sort_in_parallel(Piece piece, const kernels::Coding& coding, std::size_t threads) const;
  void share_out(Piece piece, std::size_t shares, std::size_t threads,
                 std::vector<Piece>& pieces) const;
  std::size_t partition_in_parallel(Piece piece, std::int64_t pivot, std::size_t threads) const;

  std::size_t bytes_;
  kernels::Target target_;
  const kernels::Scanner* scanner_;
  std::size_t usual_length_;
  std::shared_ptr<BitonicSorter> usual_;
};

}  // namespace weft
