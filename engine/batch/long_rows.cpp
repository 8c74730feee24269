// Rows too long, or too few, to take a lane each. Highway sorts only their integer keys, so its
// handling of infinity and NaN never comes into play.
#include <hwy/contrib/sort/vqsort.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <limits>

#include "engine/batch/bitonic.hpp"
#include "engine/batch/strategies.hpp"
#include "engine/batch/tasks.hpp"
#include "engine/lower/keys.hpp"
#include "engine/support/integers.hpp"

namespace weft {
namespace {

template <class K>
void sort_keys(K* keys, std::size_t count) {
  if constexpr (sizeof(K) == 1) {
    std::array<std::size_t, 256> counts{};
    for (std::size_t i = 0; i < count; ++i) ++counts[static_cast<std::uint8_t>(keys[i])];
    for (int key = -128; key < 128; ++key)
      keys = std::fill_n(keys, counts[static_cast<std::uint8_t>(key)], static_cast<K>(key));
  } else {
    // A Sorter owns a buffer, so each thread needs its own.
    thread_local const hwy::Sorter sorter;
    sorter(keys, count, hwy::SortAscending());
  }
}

// Measured against sort_keys: see docs/batches.md.
bool bitonic_wins(std::size_t length, std::size_t key_bytes, kernels::Target target) {
  constexpr std::array<std::size_t, 4> longest{1 << 14, 1 << 19, 1 << 16, 1 << 15};
  return target.generate &&
         length <= longest.at(static_cast<std::size_t>(std::countr_zero(key_bytes)));
}

SharedKernel coding_kernel(const RowJob& job, bool encode, kernels::Target target) {
  const KernelKey key{for_coding, encode, static_cast<std::uint64_t>(job.type.kind), job.type.bytes,
                      job.descending};
  return cached_kernel(key, {}, target, [&] {
    Program program(1, lane_of(job.type));
    KeyCoder coder(program, KeyOrder(job.type, job.descending));
    program.outputs = {encode ? coder.encode(Program::input(0)) : coder.decode(Program::input(0))};
    return program;
  });
}

// K is the signed integer as wide as the keys. All arithmetic is done in its unsigned twin.
template <class K>
class LongRowWorker {
 public:
  explicit LongRowWorker(const Slabs& slabs)
      : slabs_(slabs), job_(slabs.job), order_(job_.type, job_.descending) {
    const bool indexed = job_.operation == Operation::argsort;
    const std::uint8_t key_bytes = !indexed ? sizeof(K) : sizeof(K) < 8 ? 8 : 16;
    if (key_bytes <= 8 && bitonic_wins(slabs.length, key_bytes, slabs.target))
      bitonic_ =
          std::make_shared<BitonicSorter>(slabs.length, KeyType{'i', key_bytes}, slabs.target);
    if (slabs.target.generate && !indexed)
      coders_ = {coding_kernel(job_, false, slabs.target), coding_kernel(job_, true, slabs.target)};
  }

  void operator()(std::size_t row, std::size_t end) {
    const std::size_t inner = slabs_.inner;
    const std::size_t results = job_.result_length(slabs_.length);
    for (; row < end; ++row) {
      const K* from = reinterpret_cast<const K*>(slabs_.values) +
                      row / inner * slabs_.length * inner + row % inner;
      std::byte* to =
          slabs_.result + (row / inner * results * inner + row % inner) * job_.result_type().bytes;
      if (job_.operation == Operation::argsort) {
        argsort(from, reinterpret_cast<std::int64_t*>(to));
      } else {
        rank(from, to);
      }
    }
  }

 private:
  using U = std::make_unsigned_t<K>;

  static U sign_mask(U x) { return static_cast<U>(static_cast<K>(x) >> (8 * sizeof(K) - 1)); }

  // Copies `count` keys, `from_step` and `to_step` apart. It encodes them, or decodes them.
  template <bool Encode>
  void recode(const K* from, std::size_t from_step, K* to, std::size_t to_step,
              std::size_t count) const {
    const auto flip = static_cast<U>(order_.flip), fold = static_cast<U>(order_.fold),
               shift = static_cast<U>(order_.shift);
    if (from == to && (flip | fold) == 0) return;
    const auto coded = [=](K key) {
      auto y = static_cast<U>(Encode ? static_cast<U>(key) ^ flip : static_cast<U>(key) - shift);
      y ^= sign_mask(y) & fold;
      return static_cast<K>(Encode ? y + shift : y ^ flip);
    };
    if (from_step == 1 && to_step == 1) {
      constexpr std::size_t lanes = kernels::block_bytes / sizeof(K);
      const std::size_t steps = coders_[0] ? count / lanes : 0;
      kernels::Kernel::Scratch unused;
      if (steps > 0) coders_[Encode ? 1 : 0]->run({from, to, steps}, unused);
      std::transform(from + steps * lanes, from + count, to + steps * lanes, coded);
    } else {
      for (std::size_t i = 0; i < count; ++i) to[i * to_step] = coded(from[i * from_step]);
    }
  }

  // Sorts the keys that `fill` writes, and returns where they are. It may use `room`, if not null.
  template <class T, class Fill>
  const T* sorted(std::vector<T>& buffer, T* room, const Fill& fill) {
    if (bitonic_) {
      fill(static_cast<T*>(bitonic_->keys()));
      return static_cast<const T*>(bitonic_->sort());
    }
#if !defined(__x86_64__)
    room = nullptr;  // on NEON, Highway before 1.3 rewrites up to 16 bytes past the keys
#endif
    if (room == nullptr) buffer.resize(slabs_.length + 16);
    T* const keys = room != nullptr ? room : buffer.data();
    fill(keys);
    sort_keys(keys, slabs_.length);
    return keys;
  }

  void rank(const K* from, std::byte* to) {
    const std::size_t n = slabs_.length;
    K* const result = reinterpret_cast<K*>(to);
    const bool in_result = job_.operation == Operation::sort && slabs_.inner == 1;
    const K* const keys = sorted(buffer_, in_result ? result : nullptr,
                                 [&](K* room) { recode<true>(from, slabs_.inner, room, 1, n); });
    if (!job_.is_median()) {
      const std::size_t first = job_.operation == Operation::select ? job_.parameter : 0;
      return recode<false>(keys + first, 1, result, slabs_.inner, job_.result_length(n));
    }
    const auto infinity = job_.type.kind == 'f' ? static_cast<K>(order_.infinity + order_.shift)
                                                : std::numeric_limits<K>::max();
    const auto numbers =
        static_cast<std::size_t>(std::upper_bound(keys, keys + n, infinity) - keys);
    std::array<K, 2> middle{keys[n - 1], keys[n - 1]};
    if (numbers == n || (job_.skip_nan && numbers > 0))
      middle = {keys[(numbers - 1) / 2], keys[numbers / 2]};
    recode<false>(middle.data(), 1, middle.data(), 1, 2);
    if (job_.converts(n)) return convert(job_, &middle[0], &middle[1], 1, 1, to);
    *result = middle[job_.operation == Operation::high_median ? 1 : 0];
  }

  // Unsigned, and equal for equal values: both zeros, and all NaNs.
  std::uint64_t canonical(K value) const {
    auto key = static_cast<U>(static_cast<U>(value) ^ order_.flip);
    if (job_.type.kind == 'f') {
      const auto magnitude = static_cast<U>(key & order_.fold);
      key = static_cast<U>(magnitude > order_.infinity
                               ? order_.fold
                               : (magnitude ^ sign_mask(key)) - sign_mask(key));
    }
    return key ^ order_.sign;
  }

  // With its index below it, every key is distinct, so any sort is stable.
  void argsort(const K* from, std::int64_t* to) {
    const std::size_t n = slabs_.length;
    const std::size_t inner = slabs_.inner;
    if (sizeof(K) < 8 && n >> 32 == 0) {
      const std::int64_t* const pairs =
          sorted<std::int64_t>(pairs_, nullptr, [&](std::int64_t* room) {
            constexpr std::uint64_t sign = std::uint64_t{1} << 63;
            for (std::size_t i = 0; i < n; ++i)
              room[i] = static_cast<std::int64_t>((canonical(from[i * inner]) << 32 | i) ^ sign);
          });
      for (std::size_t i = 0; i < n; ++i) to[i * inner] = static_cast<std::uint32_t>(pairs[i]);
      return;
    }
    wide_pairs_.resize(n + 1);
    for (std::size_t i = 0; i < n; ++i) wide_pairs_[i] = {i, canonical(from[i * inner])};
    if (slabs_.target.isa == kernels::Isa::sse2) {
      // Highway aborts on 128-bit keys without SSSE3.
      std::sort(wide_pairs_.data(), wide_pairs_.data() + n);
    } else {
      sort_keys(wide_pairs_.data(), n);
    }
    for (std::size_t i = 0; i < n; ++i)
      to[i * inner] = static_cast<std::int64_t>(wide_pairs_[i].lo);
  }

  const Slabs& slabs_;
  const RowJob& job_;
  const KeyOrder order_;
  std::array<SharedKernel, 2> coders_;
  std::shared_ptr<BitonicSorter> bitonic_;
  std::vector<K> buffer_;
  std::vector<std::int64_t> pairs_;
  std::vector<hwy::uint128_t> wide_pairs_;
};

RangeWork make_worker(const Slabs& slabs) {
  switch (slabs.job.type.bytes) {
    case 1:
      return LongRowWorker<std::int8_t>(slabs);
    case 2:
      return LongRowWorker<std::int16_t>(slabs);
    case 4:
      return LongRowWorker<std::int32_t>(slabs);
    default:
      return LongRowWorker<std::int64_t>(slabs);
  }
}

}  // namespace

void run_long_rows(const Slabs& slabs) {
  for_ranges(slabs.outer * slabs.inner, ceil_div(task_bytes, slabs.length * slabs.job.type.bytes),
             slabs.options.threads, slabs.options.on_progress, [&] { return make_worker(slabs); });
}

}  // namespace weft
