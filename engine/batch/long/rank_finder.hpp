// Finds the keys of some ranks in a long row, as Floyd and Rivest do. A sorted sample tells between
// which keys each rank very probably lies. One pass counts the keys below each such bracket and
// keeps those inside, and only those are sorted. If a rank turns out to lie outside, the caller
// sorts the row, so the worst case is that sort and one pass.
#pragma once

#include <cmath>

#include "engine/batch/long/key_sorter.hpp"
#include "engine/batch/long/row_source.hpp"
#include "engine/batch/strategies.hpp"
#include "engine/support/random.hpp"

namespace weft {

template <class K>
class RankFinder {
 public:
  RankFinder(const KeyOrder& order, kernels::Target target)
      : order_(order),
        scanner_(scanner_for(sizeof(K), target)),
        sorter_(sizeof(K), target),
        coding_(coding_of(order)) {}

  /// Draws the sample, and returns about how many of the row's values are not NaN.
  std::size_t draw(const RowSource<K>& row) {
    // This balances the cost of the sample with that of sorting a bracket.
    const auto size =
        static_cast<std::size_t>(std::pow(static_cast<double>(row.length()), 2 / 3.0));
    sample_.resize(std::clamp<std::size_t>(std::bit_floor(size), 128, 1 << 16));
    const std::size_t gap = row.length() / sample_.size();
    for (std::size_t i = 0; i < sample_.size(); ++i)
      sample_[i] =
          row.value_at(i * row.length() / sample_.size() + (mix(i) >> 40) * gap / (1 << 24));
    scanner_.encode(coding_, sample_.data(), sample_.data(), sample_.size());
    sorter_.sort(sample_.data(), sample_.data(), sample_.size());
    const auto numbers = std::ranges::upper_bound(sample_, order_.last_number) - sample_.begin();
    return static_cast<std::size_t>(numbers) * row.length() / sample_.size();
  }

  /// Makes the pass for these ranks, unless sorting the row would be about as fast.
  bool sift(RowSource<K>& row, std::span<const std::size_t> ranks) {
    if (!choose_brackets(row.length(), ranks)) return false;
    const std::size_t parts = row.parts();
    if (shares_.size() < brackets_.size() * parts) shares_.resize(brackets_.size() * parts);
    for (Share& share : shares_) share.totals = {};
    row.for_chunks([&](std::size_t part, std::size_t, const void* values, std::size_t count) {
      for (std::size_t i = 0; i < brackets_.size(); ++i) {
        auto& [totals, kept] = shares_[i * parts + part];
        K* const room = is_one_key(i) ? nullptr
                                      : kept.reserve(totals.inside + count + kernels::block_bytes,
                                                     totals.inside) +
                                            totals.inside;
        scanner_.sift(coding_, brackets_[i], order_.last_number, values, count, room, totals);
      }
    });
    parts_ = parts;
    for (std::size_t i = 0; i < brackets_.size(); ++i) join_and_sort(i);
    return true;
  }

  /// After a pass.
  std::size_t nans() const { return shares_[0].totals.nans; }

  std::optional<K> key_of(std::size_t rank) const {
    for (std::size_t i = 0; i < brackets_.size(); ++i) {
      const auto& [totals, kept] = shares_[i * parts_];
      if (rank - totals.below >= totals.inside) continue;
      return is_one_key(i) ? static_cast<K>(brackets_[i].low) : kept.data()[rank - totals.below];
    }
    return std::nullopt;
  }

 private:
  // A cache line each, since threads write them.
  struct alignas(kernels::block_bytes) Share {
    kernels::Sifted totals;
    GrowingBuffer<K> kept;
  };

  bool is_one_key(std::size_t i) const { return brackets_[i].low == brackets_[i].high; }

  bool choose_brackets(std::size_t length, std::span<const std::size_t> ranks) {
    const auto size = static_cast<double>(sample_.size());
    sorted_ranks_.assign(ranks.begin(), ranks.end());
    if (!std::ranges::is_sorted(sorted_ranks_)) std::ranges::sort(sorted_ranks_);
    brackets_.clear();
    std::size_t done = 0;
    for (const std::size_t rank : sorted_ranks_) {
      // Ranks between two samples share a bracket, so a long run of them is quickly passed.
      if (rank < done && rank != sorted_ranks_.back()) continue;
      done = rank + length / sample_.size();
      const double share = (static_cast<double>(rank) + 0.5) / static_cast<double>(length);
      // A miss costs more in a longer row, and a wider bracket less.
      const double margin = (size < 1024 ? 2.5 : 3.5) * std::sqrt(size * share * (1 - share)) + 2;
      const double low = share * size - margin, high = share * size + margin;
      const kernels::Bracket bracket{
          low < 0 ? ~order_.greatest : sample_[static_cast<std::size_t>(low)],
          high >= size ? order_.greatest : sample_[static_cast<std::size_t>(high)]};
      if (!brackets_.empty() && bracket.low <= brackets_.back().high) {
        brackets_.back().high = std::max(brackets_.back().high, bracket.high);
      } else {
        brackets_.push_back(bracket);
      }
    }
    // In shares of a sort: a pass takes about a twelfth.
    double cost = static_cast<double>(brackets_.size()) / 12;
    for (std::size_t i = 0; i < brackets_.size(); ++i) {
      const auto inside = std::ranges::upper_bound(sample_, brackets_[i].high) -
                          std::ranges::lower_bound(sample_, brackets_[i].low);
      cost += is_one_key(i) ? 0 : static_cast<double>(inside) / size;
    }
    return cost < 0.7;
  }

  void join_and_sort(std::size_t i) {
    auto& [totals, kept] = shares_[i * parts_];
    for (std::size_t part = 1; part < parts_; ++part) {
      const Share& other = shares_[i * parts_ + part];
      if (!is_one_key(i)) {
        std::copy_n(
            other.kept.data(), other.totals.inside,
            kept.reserve(totals.inside + other.totals.inside, totals.inside) + totals.inside);
      }
      totals = {totals.below + other.totals.below, totals.inside + other.totals.inside,
                totals.nans + other.totals.nans};
    }
    if (!is_one_key(i)) sorter_.sort(kept.data(), kept.data(), totals.inside, {}, parts_);
  }

  const KeyOrder order_;
  const kernels::Scanner& scanner_;
  KeySorter sorter_;
  const kernels::Coding coding_;
  std::vector<K> sample_;
  std::vector<std::size_t> sorted_ranks_;
  std::vector<kernels::Bracket> brackets_;
  std::size_t parts_ = 1;
  std::vector<Share> shares_;  // by bracket, and within that by part
};

}  // namespace weft
