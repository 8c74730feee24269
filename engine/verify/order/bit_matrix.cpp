#include "engine/verify/order/bit_matrix.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cstring>

#include "engine/support/integers.hpp"
#include "engine/support/threads.hpp"
#include "kernels/cpu.hpp"
#include "kernels/routines.hpp"

namespace weft::order {
namespace {

using kernels::Block;
using kernels::block_words;

// It may read past the end of a row, into words that are then not used.
Block load(const std::uint64_t* words) {
  Block block;
  std::memcpy(&block, words, sizeof block);
  return block;
}

// Counts the ones of `rows` rows in binary with one full adder a row, as lower/counting.cpp does,
// and writes the count back in unary. `first` is the row that gets the most ones.
void sort_strip(std::uint64_t* first, std::ptrdiff_t pitch, std::size_t rows, std::size_t words) {
  std::array<Block, 18> sum, waiting;
  const auto levels = static_cast<std::size_t>(std::bit_width(rows));
  std::fill_n(sum.begin(), levels, Block{});
  const auto row = [&](std::size_t i) { return first + static_cast<std::ptrdiff_t>(i) * pitch; };
  const auto add = [&](std::size_t level, Block& carry, const Block& other) {
    for (std::size_t w = 0; w < block_words; ++w) {
      const std::uint64_t half = carry.words[w] ^ other.words[w];
      carry.words[w] = (carry.words[w] & other.words[w]) | (half & sum[level].words[w]);
      sum[level].words[w] ^= half;
    }
  };
  // After i rows, a level has an addend waiting just where i has a bit.
  for (std::size_t i = 0; i < rows; ++i) {
    Block carry{};
    if (words == block_words) carry = load(row(i));
    for (std::size_t w = 0; w < words % block_words; ++w) carry.words[w] = row(i)[w];
    std::size_t level = 0;
    for (; (i >> level & 1) != 0; ++level) add(level, carry, waiting[level]);
    waiting[level] = carry;
  }
  Block carry{};
  for (std::size_t level = 0; level < levels; ++level)
    add(level, carry, (rows >> level & 1) != 0 ? waiting[level] : Block{});

  // Row t - 1 says whether the bits so far make at least t.
  for (std::size_t level = 0; level < levels; ++level) {
    const std::size_t weight = std::size_t{1} << level;
    const std::uint64_t* bit = sum[level].words;
    std::copy_n(bit, words, row(weight - 1));
    for (std::size_t t = 1; t < weight; ++t) {
      std::uint64_t* low = row(t - 1);
      for (std::size_t w = 0; w < words && t + weight <= rows; ++w)
        row(t + weight - 1)[w] = bit[w] & low[w];
      for (std::size_t w = 0; w < words; ++w) low[w] |= bit[w];
    }
  }
}

}  // namespace

BitMatrix::BitMatrix(std::size_t size, std::size_t threads)
    : size_(size),
      words_(ceil_div(size, 64)),
      threads_(threads),
      bits_(64 * words_ * words_ + block_words) {}

void BitMatrix::for_each(std::size_t count, const std::function<void(std::size_t)>& work) const {
  constexpr std::size_t least_size = 1024;  // below it, waking a thread takes longer than the work
  std::atomic<std::size_t> next = 0;
  run_workers(size_ < least_size ? 1 : std::min(threads_, count), [&](std::size_t) {
    for (std::size_t i = next++; i < count; i = next++) work(i);
  });
}

void BitMatrix::set_range(std::size_t i, std::size_t begin, std::size_t end) {
  for (; begin < end; begin = begin / 64 * 64 + 64) {
    const std::size_t count = std::min(end - begin, 64 - begin % 64);
    row(i)[begin / 64] |= ~std::uint64_t{0} >> (64 - count) << (begin % 64);
  }
}

std::size_t BitMatrix::count(std::size_t i) const {
  std::size_t ones = 0;
  for (const std::uint64_t word : row(i)) ones += ones_in(word);
  return ones;
}

void BitMatrix::copy_range(std::size_t i, std::size_t first, std::size_t size, Row to) const {
  const auto from = row(i).subspan(first / 64);
  const std::size_t shift = first % 64;
  for (std::size_t w = 0; w < to.size(); ++w) {
    to[w] = from[w] >> shift;
    if (shift != 0 && w + 1 < from.size()) to[w] |= from[w + 1] << (64 - shift);
  }
  if (size % 64 != 0) to.back() &= (std::uint64_t{1} << (size % 64)) - 1;
}

BitMatrix BitMatrix::transposed(std::span<const std::uint32_t> rows) const {
  BitMatrix result(size_, threads_);
  const auto transpose = kernels::routines(kernels::default_target().isa).transpose_bits;
  // A task takes 512 columns, a tile of 512 rows at a time, so that it writes whole cache lines.
  for_each(ceil_div(words_, block_words), [&](std::size_t strip) {
    const std::size_t first = strip * block_words;
    const std::size_t width = std::min(block_words, words_ - first);
    // The spare block keeps the squares out of each other's cache sets.
    std::array<std::array<Block, 65>, block_words> tile;
    const auto source = [&](std::size_t i) { return &row(rows.empty() ? i : rows[i])[first]; };
    for (std::size_t band = 0; band < words_; band += block_words) {
      const std::size_t height = std::min(block_words, words_ - band);
      for (std::size_t i = 0; i < 64 * height; ++i) {
        const std::size_t from = 64 * band + i;
        if (from + 16 < size_) __builtin_prefetch(source(from + 16) + block_words - 1);
        tile[i / 64][i % 64] = from < size_ ? load(source(from)) : Block{};
        if (i % 64 == 63) transpose(tile[i / 64].data());
      }
      for (std::size_t bit = 0; bit < 64; ++bit) {
        for (std::size_t word = 0; word < width; ++word) {
          std::uint64_t* const to = &result.row(64 * (first + word) + bit)[band];
          if (bit < 62) __builtin_prefetch(to + 2 * words_, 1);
          for (std::size_t w = 0; w < height; ++w) to[w] = tile[w][bit].words[word];
        }
      }
    }
  });
  return result;
}

void BitMatrix::sort_columns(std::span<const std::uint32_t> starts, bool ones_first) {
  for_each(starts.size() - 1, [&](std::size_t group) {
    const std::size_t rows = starts[group + 1] - starts[group];
    std::uint64_t* const first = row(ones_first ? starts[group] : starts[group + 1] - 1).data();
    const std::ptrdiff_t pitch = (ones_first ? 1 : -1) * static_cast<std::ptrdiff_t>(words_);
    for (std::size_t w = 0; w < words_ && rows == 2; ++w) {
      std::uint64_t& second = (first + pitch)[w];
      const std::uint64_t both = first[w] & second;
      first[w] |= second;
      second = both;
    }
    for (std::size_t w = 0; w < words_ && rows > 2; w += block_words)
      sort_strip(first + w, pitch, rows, std::min(block_words, words_ - w));
  });
}

// Rows are closed from the last one up. A row that another has brought in needs no turn of its own.
void BitMatrix::close() {
  std::vector<std::uint64_t> covered(words_);
  for (std::size_t i = size_; i-- > 0;) {
    std::ranges::fill(covered, 0);
    covered[i / 64] = std::uint64_t{1} << (i % 64);
    const Row own = row(i);
    for (std::size_t w = i / 64; w < words_; ++w) {
      while (const std::uint64_t open = own[w] & ~covered[w]) {
        const Row next = row(64 * w + static_cast<std::size_t>(std::countr_zero(open)));
        covered[w] |= open & -open;
        for (std::size_t v = w; v < words_; ++v) covered[v] |= next[v];
      }
      own[w] |= covered[w];
    }
  }
}

}  // namespace weft::order
