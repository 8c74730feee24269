// Finds the keys of some ranks in a long row, as Floyd and Rivest do. A sorted sample tells between
// which keys each rank very probably lies. One pass counts the keys below each such bracket and
// keeps those inside, and the ranks are looked for among those alone. If one turns out to lie
// outside, all numbers are kept instead, so the worst case is a sort and two passes.
#pragma once

#include <array>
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

  /// Draws the sample, and returns about how many of the row's values are not NaN. All rows have
  /// one length.
  std::size_t draw(const RowSource<K>& row) {
    if (drawn_.empty()) choose_places(row.length());
    row.pick(drawn_, sample_.data());
    scanner_.encode(coding_, sample_.data(), sample_.data(), sample_.size());
    sorter_.sort(sample_.data(), sample_.data(), sample_.size());
    const auto numbers = std::ranges::upper_bound(sample_, order_.last_number) - sample_.begin();
    return static_cast<std::size_t>(numbers) * row.length() / sample_.size();
  }

  /// Makes a pass that very probably keeps these ranks.
  void keep_around(RowSource<K>& row, std::span<const std::size_t> ranks) {
    choose_brackets(row.length(), ranks) ? sift(row) : keep_all(row);
  }

  /// Writes the first k values, in order.
  void take_first(RowSource<K>& row, std::size_t k, K* to, bool sampled) {
    const std::array<std::size_t, 1> last{k - 1};
    if (sampled) {
      draw(row);
      choose_brackets(row.length(), last);
      brackets_[0].low = ~order_.greatest;
      sift(row);
    }
    if (!sampled || is_one_key(0) || shares_[0].totals.inside < k) keep_all(row);
    K* const kept = shares_[0].kept.data();
    sorter_.select(kept, shares_[0].totals.inside, last, 0);
    sorter_.sort(kept, kept, k, {}, parts_);
    scanner_.decode(coding_, kept, to, k);
  }

  void keep_all(RowSource<K>& row) {
    brackets_ = {{~order_.greatest, order_.greatest}};
    sift(row);
  }

  /// After a pass.
  std::size_t nans() const { return shares_[0].totals.nans; }

  /// Writes the values of these ranks, or returns false if the pass did not keep them all.
  bool take(std::span<const std::size_t> ranks, K* to) {
    const std::span<const std::size_t> rising = in_order(ranks);
    auto next = rising.begin();
    for (std::size_t i = 0; i < brackets_.size(); ++i) {
      const auto& [totals, kept] = shares_[i * parts_];
      if (next != rising.end() && *next < totals.below) return false;
      const auto end = std::lower_bound(next, rising.end(), totals.below + totals.inside);
      const bool shared =
          parts_ > 2 || (parts_ > 1 && 4 * static_cast<std::size_t>(end - next) > totals.inside);
      if (!is_one_key(i) && shared)
        sorter_.sort(kept.data(), kept.data(), totals.inside, {}, parts_);
      if (!is_one_key(i) && !shared)
        sorter_.select(kept.data(), totals.inside, {next, end}, totals.below);
      next = end;
    }
    if (next != rising.end()) return false;
    for (std::size_t i = 0; i < brackets_.size(); ++i) {
      const auto [below, inside, nans] = shares_[i * parts_].totals;
      const K* const kept = is_one_key(i) ? nullptr : shares_[i * parts_].kept.data();
      const auto only = static_cast<K>(brackets_[i].low);
      for (std::size_t j = 0; j < ranks.size(); ++j) {
        if (ranks[j] - below < inside) to[j] = kept != nullptr ? kept[ranks[j] - below] : only;
      }
    }
    scanner_.decode(coding_, to, to, ranks.size());
    return true;
  }

 private:
  // A cache line each, since threads write them.
  struct alignas(kernels::block_bytes) Share {
    kernels::Sifted totals;
    GrowingBuffer<K> kept;
  };

  bool is_one_key(std::size_t i) const { return brackets_[i].low == brackets_[i].high; }

  std::span<const std::size_t> in_order(std::span<const std::size_t> ranks) {
    if (std::ranges::is_sorted(ranks)) return ranks;
    sorted_ranks_.assign(ranks.begin(), ranks.end());
    std::ranges::sort(sorted_ranks_);
    return sorted_ranks_;
  }

  // One place in each of equal stretches. Their number balances the cost of the sample with that of
  // a bracket.
  void choose_places(std::size_t length) {
    const auto size = static_cast<std::size_t>(std::pow(static_cast<double>(length), 2 / 3.0) / 2);
    sample_.resize(std::clamp<std::size_t>(std::bit_floor(size), 64, 1 << 15));
    const std::size_t gap = length / sample_.size();
    for (std::size_t i = 0; i < sample_.size(); ++i)
      drawn_.push_back(i * length / sample_.size() + mix(i) % gap);
  }

  void sift(RowSource<K>& row) {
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
    for (std::size_t i = 0; i < brackets_.size(); ++i) join_parts(i);
  }

  bool choose_brackets(std::size_t length, std::span<const std::size_t> ranks) {
    const auto size = static_cast<double>(sample_.size());
    const std::span<const std::size_t> rising = in_order(ranks);
    brackets_.clear();
    for (auto next = rising.begin(); next != rising.end();) {
      const std::size_t rank = *next++;
      // Ranks between two samples share a bracket, so a long run of them is quickly passed.
      if (next != rising.end())
        next = std::lower_bound(next, rising.end() - 1, rank + length / sample_.size());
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
    // In shares of what finding the ranks among all keys costs.
    double cost = static_cast<double>(brackets_.size()) / 8;
    for (std::size_t i = 0; i < brackets_.size(); ++i) {
      const auto inside = std::ranges::upper_bound(sample_, brackets_[i].high) -
                          std::ranges::lower_bound(sample_, brackets_[i].low);
      cost += is_one_key(i) ? 0 : static_cast<double>(inside) / size;
    }
    return cost < 1;
  }

  void join_parts(std::size_t i) {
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
  }

  const KeyOrder order_;
  const kernels::Scanner& scanner_;
  KeySorter sorter_;
  const kernels::Coding coding_;
  std::vector<K> sample_;
  std::vector<std::size_t> drawn_, sorted_ranks_;
  std::vector<kernels::Bracket> brackets_;
  std::size_t parts_ = 1;
  std::vector<Share> shares_;  // by bracket, and within that by part
};

}  // namespace weft
