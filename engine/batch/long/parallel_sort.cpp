// One row on several threads. All of them partition it together, until there is a piece of about
// equal length for each; then each sorts its own.
#include <algorithm>
#include <bit>
#include <numeric>

#include "engine/batch/long/key_sorter.hpp"
#include "engine/batch/tasks.hpp"
#include "engine/support/integers.hpp"

namespace weft {

// Each thread partitions a stretch. As many high keys then lie before the final boundary as low
// ones behind it, and they trade places.
std::size_t KeySorter::partition_in_parallel(Piece piece, std::int64_t pivot,
                                             std::size_t threads) const {
  const std::size_t stretch = ceil_div(piece.count, threads);
  std::vector<std::size_t> lows(ceil_div(piece.count, stretch));
  for_parts(lows.size(), [&](std::size_t part) {
    lows[part] = scanner_->partition(piece.keys + part * stretch * bytes_,
                                     std::min(stretch, piece.count - part * stretch), pivot);
  });
  const std::size_t boundary = std::accumulate(lows.begin(), lows.end(), std::size_t{0});

  std::vector<Piece> early, late;
  const auto add = [&](std::vector<Piece>& strays, std::size_t first, std::size_t end) {
    if (first < end) strays.push_back({piece.keys + first * bytes_, end - first});
  };
  for (std::size_t part = 0; part < lows.size(); ++part) {
    const std::size_t first = part * stretch, middle = first + lows[part];
    add(early, middle, std::min(first + stretch, boundary));
    add(late, std::max(first, boundary), middle);
  }
  std::vector<std::pair<Piece, std::byte*>> trades;
  while (!early.empty()) {
    const std::size_t count = std::min({early.back().count, late.back().count, stretch / 16 + 1});
    trades.push_back({{early.back().keys, count}, late.back().keys});
    for (std::vector<Piece>* strays : {&early, &late}) {
      strays->back() = {strays->back().keys + count * bytes_, strays->back().count - count};
      if (strays->back().count == 0) strays->pop_back();
    }
  }
  for_ranges(trades.size(), 1, threads, {}, [&] {
    return [&](std::size_t trade, std::size_t) {
      const auto [stray, other] = trades[trade];
      std::array<std::byte, 4096> held;
      for (std::size_t at = 0, end = stray.count * bytes_; at < end; at += held.size()) {
        const std::size_t size = std::min(held.size(), end - at);
        std::copy_n(stray.keys + at, size, held.data());
        std::copy_n(other + at, size, stray.keys + at);
        std::copy_n(held.data(), size, other + at);
      }
    };
  });
  return boundary;
}

void KeySorter::share_out(Piece piece, std::size_t shares, std::size_t threads,
                          std::vector<Piece>& pieces) const {
  if (shares == 1 || piece.count * bytes_ < bytes_for_a_thread) return pieces.push_back(piece);
  const std::size_t low_shares = shares / 2;
  const std::int64_t pivot =
      pivot_of(piece, static_cast<double>(low_shares) / static_cast<double>(shares), 2048);
  const std::size_t front = partition_in_parallel(piece, pivot, threads);
  share_out({piece.keys, front}, low_shares, threads, pieces);
  share_out({piece.keys + front * bytes_, piece.count - front}, shares - low_shares, threads,
            pieces);
}

void KeySorter::sort_in_parallel(Piece piece, const kernels::Coding& coding,
                                 std::size_t threads) const {
  std::vector<Piece> pieces;
  share_out(piece, threads, threads, pieces);
  for_parts(pieces.size(), [&](std::size_t part) {
    sort_piece(pieces[part], coding, 2 * static_cast<int>(std::bit_width(piece.count)));
  });
}

}  // namespace weft
