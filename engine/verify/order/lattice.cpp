#include "engine/verify/order/lattice.hpp"

#include <algorithm>
#include <array>

#include "engine/support/integers.hpp"
#include "kernels/cpu.hpp"
#include "kernels/routines.hpp"

namespace weft::order {
namespace {

using kernels::Block;
using kernels::block_bits;
using kernels::block_words;

// The values are numbered: first the inputs, then the minimum and the maximum of each comparator.
// Each wire has a row, with a bit for each value that is known to be at least the wire's.
class Lattice {
 public:
  Lattice(const Piece& piece, const kernels::Poll& poll)
      : piece_(piece),
        poll_(poll),
        n_(piece.wires()),
        blocks_(ceil_div(n_ + piece.pins.size(), block_bits)),
        rows_(n_ * blocks_),
        columns_(blocks_ * block_bits),
        last_(indices(n_)) {
    for (const Wire wire : piece.pins)
      operands_.push_back(
          std::exchange(last_[wire], static_cast<std::uint32_t>(n_ + operands_.size())));
  }

  Relation run(const Relation& start) {
    for (Wire low = 0; low < n_; ++low) {
      for (Wire high = 0; high < n_; ++high)
        word(low, high) |= std::uint64_t{start.is_below(low, high) ? 1U : 0U} << (high % 64);
      await_closing(low);
    }
    for (const std::uint32_t index : by_depth()) {
      const Wire low = piece_.comparator(index)[0], high = piece_.comparator(index)[1];
      if (std::ranges::count(open_, low) + std::ranges::count(open_, high) > 0) close();
      for (std::size_t i = 0; i < blocks_; ++i) {
        Block &least = rows_[low * blocks_ + i], &most = rows_[high * blocks_ + i];
        const Block a = least, b = most;
        for (std::size_t w = 0; w < block_words; ++w) least.words[w] = a.words[w] | b.words[w];
        for (std::size_t w = 0; w < block_words; ++w) most.words[w] = a.words[w] & b.words[w];
      }
      await_closing(low);  // what two closed rows have in common is closed
    }
    close();
    BitMatrix up(n_, 1);
    for (Wire low = 0; low < n_; ++low) {
      poll_();
      for (Wire high = 0; high < n_; ++high) {
        if ((word(low, last_[high]) >> (last_[high] % 64) & 1) != 0) up.set(low, high);
      }
    }
    return Relation(std::move(up));
  }

 private:
  std::uint64_t& word(Wire wire, std::size_t value) {
    return rows_[wire * blocks_ + value / block_bits].words[value % block_bits / 64];
  }

  // In this order, many rows wait to be closed together.
  std::vector<std::uint32_t> by_depth() const {
    std::vector<std::uint32_t> reached(n_), depths, order = indices(piece_.size());
    for (const std::uint32_t index : order) {
      const std::span<const Wire> pair = piece_.comparator(index);
      depths.push_back(reached[pair[0]] = reached[pair[1]] =
                           std::max(reached[pair[0]], reached[pair[1]]) + 1);
    }
    std::ranges::stable_sort(order, {}, [&](std::uint32_t index) { return depths[index]; });
    return order;
  }

  void await_closing(Wire wire) {
    open_.push_back(wire);
    if (open_.size() == 64) close();
  }

  // Runs the network once for up to 64 rows, with a word for each value and a bit in it for each
  // row.
  void close() {
    poll_();
    const auto transpose = kernels::routines(kernels::default_target().isa).transpose_bits;
    std::array<Block, 64> tile{};
    for (std::size_t i = 0; i < blocks_; ++i) {
      for (std::size_t row = 0; row < open_.size(); ++row)
        tile[row] = rows_[open_[row] * blocks_ + i];
      transpose(tile.data());
      for (std::size_t bit = 0; bit < block_bits; ++bit)
        columns_[i * block_bits + bit] = tile[bit % 64].words[bit / 64];
    }
    for (std::size_t pin = 0; pin < operands_.size(); pin += 2) {
      const std::uint64_t a = columns_[operands_[pin]], b = columns_[operands_[pin + 1]];
      columns_[n_ + pin] |= a & b;
      columns_[n_ + pin + 1] |= a | b;
    }
    for (std::size_t i = 0; i < blocks_; ++i) {
      for (std::size_t bit = 0; bit < block_bits; ++bit)
        tile[bit % 64].words[bit / 64] = columns_[i * block_bits + bit];
      transpose(tile.data());
      for (std::size_t row = 0; row < open_.size(); ++row)
        rows_[open_[row] * blocks_ + i] = tile[row];
    }
    open_.clear();
  }

  const Piece& piece_;
  const kernels::Poll& poll_;
  const std::size_t n_, blocks_;
  std::vector<Block> rows_;
  std::vector<std::uint64_t> columns_;
  std::vector<std::uint32_t> last_;      // by wire: its value at the end
  std::vector<std::uint32_t> operands_;  // by pin: the value that comes in
  std::vector<Wire> open_;
};

}  // namespace

std::uint64_t bytes_for_lattice(std::size_t wires, std::size_t comparators) {
  return (wires / 8 + 40) * (4 * wires + 2 * comparators + block_bits);
}

Relation through_lattice(const Piece& piece, const Relation& start, const kernels::Poll& poll) {
  return Lattice(piece, poll).run(start);
}

}  // namespace weft::order
