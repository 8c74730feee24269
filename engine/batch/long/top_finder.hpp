// Finds the first k keys of a long row. One pass deals the row out to at least 2k groups, and takes
// the least key of each. At least k keys are no greater than the k-th of those, and seldom more
// than 1.4 k, whatever the row's order; a second pass finds them. At worst, half the row is left to
// sort.
#pragma once

#include "engine/batch/long/key_sorter.hpp"
#include "engine/batch/long/row_source.hpp"
#include "engine/batch/strategies.hpp"
#include "engine/support/integers.hpp"

namespace weft {

template <class K>
class TopFinder {
 public:
  TopFinder(const KeyOrder& order, kernels::Target target, std::size_t k)
      : scanner_(scanner_for(sizeof(K), target)),
        sorter_(sizeof(K), target),
        coding_(coding_of(order)),
        k_(k),
        blocks_(ceil_div(2 * k, lanes)) {}

  bool suits(std::size_t length) const {
    return 4 * blocks_ * lanes <= std::min(length, 2 * RowSource<K>::chunk);
  }

  /// A key that at least k of the row's do not exceed.
  K threshold(RowSource<K>& row) {
    const std::size_t groups = blocks_ * lanes;
    minima_.assign(groups * row.parts(), std::numeric_limits<K>::max());
    row.for_chunks([&](std::size_t part, std::size_t, const void* values, std::size_t count) {
      scanner_.lower_minima(coding_, values, count, &minima_[part * groups], blocks_);
    });
    sorter_.sort(minima_.data(), minima_.data(), minima_.size());
    return minima_[k_ - 1];
  }

  /// Finds the keys up to `high`, in the row's order.
  void collect(RowSource<K>& row, K high) {
    found_.resize(row.parts());
    for (Found& found : found_) {
      found.places.clear();
      found.keys.clear();
    }
    row.for_chunks([&](std::size_t part, std::size_t first, const void* values, std::size_t count) {
      Found& found = found_[part];
      std::uint32_t* const hits = found.hits.reserve(count);
      for (const std::uint32_t hit :
           std::span(hits, scanner_.find(coding_, high, values, count, hits))) {
        found.places.push_back(first + hit);
        found.keys.push_back(read_item<K>(static_cast<const std::byte*>(values) + hit * sizeof(K)));
      }
    });
    for (const Found& found : std::span(found_).subspan(1)) {
      found_[0].places.insert(found_[0].places.end(), found.places.begin(), found.places.end());
      keys().insert(keys().end(), found.keys.begin(), found.keys.end());
    }
    scanner_.encode(coding_, keys().data(), keys().data(), keys().size());
  }

  std::vector<K>& keys() { return found_[0].keys; }
  const std::vector<std::size_t>& places() const { return found_[0].places; }

  /// The first k keys, sorted. Those equal to the threshold are not collected: they may be many.
  K* first_keys(RowSource<K>& row) {
    const K limit = threshold(row);
    if (limit == std::numeric_limits<K>::min()) return minima_.data();
    collect(row, static_cast<K>(limit - 1));
    sorter_.sort(keys().data(), keys().data(), keys().size());
    keys().resize(k_, limit);
    return keys().data();
  }

 private:
  static constexpr std::size_t lanes = kernels::block_bytes / sizeof(K);

  struct alignas(kernels::block_bytes) Found {
    GrowingBuffer<std::uint32_t> hits;
    std::vector<std::size_t> places;
    std::vector<K> keys;
  };

  const kernels::Scanner& scanner_;
  KeySorter sorter_;
  const kernels::Coding coding_;
  const std::size_t k_, blocks_;
  std::vector<K> minima_;
  std::vector<Found> found_;  // by part
};

}  // namespace weft
