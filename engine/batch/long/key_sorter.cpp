#include "engine/batch/long/key_sorter.hpp"

#include <hwy/contrib/sort/vqsort.h>

#include <algorithm>
#include <array>
#include <bit>

#include "engine/batch/strategies.hpp"
#include "engine/batch/tasks.hpp"
#include "engine/support/integers.hpp"
#include "engine/support/random.hpp"

namespace weft {
namespace {

// By the width of a key: the longest row that one network sorts faster than any other way, and the
// longest piece. Longer rows of 8 bits are counted, not cut.
constexpr std::array<std::size_t, 4> longest_whole{1 << 14, 1 << 16, 1 << 13, 1 << 12};
constexpr std::array<std::size_t, 4> longest_piece{1 << 14, 1 << 14, 1 << 12, 1 << 11};

template <class K>
void sort_by_library(K* keys, std::size_t count) {
  if constexpr (sizeof(K) == 1) {
    std::array<std::size_t, 256> counts{};
    for (std::size_t i = 0; i < count; ++i) ++counts[static_cast<std::uint8_t>(keys[i])];
    for (int key = -128; key < 128; ++key)
      keys = std::fill_n(keys, counts[static_cast<std::uint8_t>(key)], static_cast<K>(key));
  } else {
    // A Sorter owns a buffer, so each thread needs its own.
    thread_local const hwy::Sorter sorter;
#if defined(__x86_64__)
    sorter(keys, count, hwy::SortAscending());
#else
    // On NEON, Highway before 1.3 rewrites up to 16 bytes past the keys. So the last are kept from
    // it, and merged in from the back.
    std::array<K, 16 / sizeof(K)> last{};
    if (count <= last.size()) return std::sort(keys, keys + count);
    K* end = keys + count - last.size();
    std::copy_n(end, last.size(), last.begin());
    std::ranges::sort(last);
    sorter(keys, count - last.size(), hwy::SortAscending());
    for (std::size_t left = last.size(); left > 0; --left) {
      K* const place = std::upper_bound(keys, end, last[left - 1]);
      std::copy_backward(place, end, end + left);
      place[left - 1] = last[left - 1];
      end = place;
    }
#endif
  }
}

// Four sizes to each doubling: few enough to compile, and on average a tenth is padding.
BitonicSorter& network_with_room(std::size_t count, std::size_t key_bytes, kernels::Target target) {
  const std::size_t blocks =
      std::max<std::size_t>(ceil_div(count * key_bytes, kernels::block_bytes), 4);
  const auto doublings = static_cast<std::size_t>(
      std::bit_width(blocks - 1) - std::min(3, static_cast<int>(std::bit_width(blocks - 1))));
  const std::size_t steps = ceil_div(blocks, std::size_t{1} << doublings);
  thread_local std::array<std::unique_ptr<BitonicSorter>, 2 * 4 * 40> kept;
  const std::size_t group = (target.isa == kernels::Isa::avx512 ? 4 : 0) +
                            static_cast<std::size_t>(std::countr_zero(key_bytes));
  std::unique_ptr<BitonicSorter>& network = kept.at(40 * group + 4 * doublings + steps - 4);
  if (!network) {
    network = std::make_unique<BitonicSorter>(
        (steps << doublings) * kernels::block_bytes / key_bytes, KeyType{'i', key_bytes}, target);
  }
  return *network;
}

}  // namespace

KeySorter::KeySorter(std::size_t key_bytes, kernels::Target target, std::size_t usual_length)
    : bytes_(key_bytes),
      target_(target),
      scanner_(&scanner_for(key_bytes, target)),
      usual_length_(usual_length) {}

void KeySorter::sort(const void* from, void* to, std::size_t count, const kernels::Coding& coding,
                     std::size_t threads) {
  if (threads > 1) threads = std::min(threads, count * bytes_ / bytes_for_a_thread);
  const Piece all{static_cast<std::byte*>(to), count};
  if (threads > 1) {
    for_ranges(count, ceil_div(count, threads), threads, {}, [&] {
      return [&](std::size_t first, std::size_t end) {
        scanner_->encode(coding, static_cast<const std::byte*>(from) + first * bytes_,
                         all.keys + first * bytes_, end - first);
      };
    });
    return sort_in_parallel(all, coding, threads);
  }
  if (count == usual_length_ && count > kernels::few_keys && target_.generate &&
      count <= longest_whole.at(static_cast<std::size_t>(std::countr_zero(bytes_)))) {
    if (!usual_) usual_ = std::make_shared<BitonicSorter>(count, KeyType{'i', bytes_}, target_);
    scanner_->encode(coding, from, usual_->keys(), count);
    return scanner_->decode(coding, usual_->sort(count), to, count);
  }
  if (from != to || (coding.flip | coding.fold | coding.shift) != 0)
    scanner_->encode(coding, from, to, count);
  sort_piece(all, coding, 2 * static_cast<int>(std::bit_width(count)));
}

std::int64_t KeySorter::pivot_of(Piece piece, double share, std::size_t sample) const {
  return visit_width(bytes_, [&]<class K>(K) -> std::int64_t {
    std::array<K, 2048> drawn;
    const std::size_t gap = piece.count / sample;
    for (std::size_t i = 0; i < sample; ++i)
      drawn[i] =
          reinterpret_cast<const K*>(piece.keys)[i * gap + (mix(i + gap) >> 40) * gap / (1 << 24)];
    sort_piece({reinterpret_cast<std::byte*>(drawn.data()), sample}, {}, 0);
    return drawn[static_cast<std::size_t>(share * static_cast<double>(sample))];
  });
}

std::pair<std::size_t, bool> KeySorter::cut(Piece piece, std::int64_t pivot) const {
  const std::size_t front = scanner_->partition(piece.keys, piece.count, pivot);
  if (front < piece.count) return {front, false};
  const bool is_least = pivot == ~KeyOrder({'i', bytes_}, false).greatest;
  return {is_least ? 0 : scanner_->partition(piece.keys, piece.count, pivot - 1), true};
}

void KeySorter::select(void* keys, std::size_t count, std::span<const std::size_t> ranks,
                       std::size_t first_rank) const {
  select_in({static_cast<std::byte*>(keys), count}, ranks, first_rank,
            2 * static_cast<int>(std::bit_width(count)));
}

void KeySorter::select_in(Piece piece, std::span<const std::size_t> ranks, std::size_t first_rank,
                          int depth_left) const {
  if (ranks.empty()) return;
  // A piece this short, or with so many ranks wanted, is sorted sooner than cut.
  if (!target_.generate || piece.count * bytes_ <= 1536 ||
      (piece.count < 512 * (ranks.size() / 2) && ranks.back() - ranks.front() > piece.count / 2) ||
      depth_left == 0)
    return sort_piece(piece, {}, depth_left);
  // The cut aims a little beyond the ranks, on the side where more keys are then left behind.
  const auto share_of = [&](std::size_t rank) {
    return static_cast<double>(rank - first_rank) / static_cast<double>(piece.count);
  };
  const double share =
      std::max(std::min(0.5, share_of(ranks.back()) + 0.15), share_of(ranks.front()) - 0.15);
  const auto [front, rest_equal] = cut(piece, pivot_of(piece, share, piece.count > 8192 ? 31 : 15));
  const auto low =
      static_cast<std::size_t>(std::ranges::lower_bound(ranks, first_rank + front) - ranks.begin());
  select_in({piece.keys, front}, ranks.first(low), first_rank, depth_left - 1);
  if (!rest_equal)
    select_in({piece.keys + front * bytes_, piece.count - front}, ranks.subspan(low),
              first_rank + front, depth_left - 1);
}

void KeySorter::sort_piece(Piece piece, const kernels::Coding& coding, int depth_left) const {
  const std::size_t longest = longest_piece.at(static_cast<std::size_t>(std::countr_zero(bytes_)));
  const auto decode = [&](const void* keys, std::byte* to, std::size_t count) {
    if (keys != to || (coding.flip | coding.fold | coding.shift) != 0)
      scanner_->decode(coding, keys, to, count);
  };
  // After too many lopsided cuts, Highway's own guard against them bounds the time.
  for (; target_.generate && bytes_ > 1 && piece.count > longest && depth_left > 0; --depth_left) {
    const std::int64_t pivot = pivot_of(piece, 0.5, piece.count > 16 * longest ? 128 : 31);
    const auto [front, rest_equal] = cut(piece, pivot);
    if (rest_equal) {
      decode(piece.keys + front * bytes_, piece.keys + front * bytes_, piece.count - front);
      piece.count = front;
    } else {
      sort_piece({piece.keys, front}, coding, depth_left - 1);
      piece = {piece.keys + front * bytes_, piece.count - front};
    }
  }
  if (piece.count <= kernels::few_keys) {
    scanner_->sort_few(piece.keys, piece.count);
  } else if (target_.generate && piece.count <= longest) {
    BitonicSorter& network = network_with_room(piece.count, bytes_, target_);
    std::memcpy(network.keys(), piece.keys, piece.count * bytes_);
    return decode(network.sort(piece.count), piece.keys, piece.count);
  } else {
    visit_width(bytes_, [&]<class K>(K) {
      sort_by_library(reinterpret_cast<K*>(piece.keys), piece.count);
    });
  }
  decode(piece.keys, piece.keys, piece.count);
}

}  // namespace weft
