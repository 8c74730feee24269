// Rows a second, for 256 KiB of random int32. The argument is the row length.
#include <hwy/contrib/sort/vqsort.h>

#include <algorithm>
#include <chrono>
#include <vector>

#include "bench/suites/rate.hpp"
#include "engine/support/random.hpp"
#include "weft/batch.hpp"

namespace weft {
namespace {

using Keys = std::span<std::int32_t>;

template <class Sort>
void time_rows(benchmark::State& state, Sort sort) {
  const auto length = static_cast<std::size_t>(state.range(0));
  std::vector<std::int32_t> keys(65536 / length * length);
  Random random(0);
  for ([[maybe_unused]] auto _ : state) {
    for (std::int32_t& key : keys) key = static_cast<std::int32_t>(random.next());
    const auto start = std::chrono::steady_clock::now();
    sort(Keys(keys), length);
    state.SetIterationTime(
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  const std::size_t rows = keys.size() / length;
  set_rate(state, static_cast<double>(rows));
}

void weft_rows(benchmark::State& state) {
  time_rows(state, [](Keys keys, std::size_t length) { sort_rows(keys, length, {.threads = 1}); });
}

void std_rows(benchmark::State& state) {
  time_rows(state, [](Keys keys, std::size_t length) {
    for (; !keys.empty(); keys = keys.subspan(length)) std::sort(keys.data(), keys.data() + length);
  });
}

void vqsort_rows(benchmark::State& state) {
  const hwy::Sorter sorter;
  time_rows(state, [&](Keys keys, std::size_t length) {
    for (; !keys.empty(); keys = keys.subspan(length))
      sorter(keys.data(), length, hwy::SortAscending());
  });
}

const std::vector<std::vector<std::int64_t>> lengths{{2, 4, 8, 16, 32, 64, 128, 256, 1024, 4096}};
BENCHMARK(weft_rows)->ArgsProduct(lengths)->UseManualTime()->Iterations(5);
BENCHMARK(std_rows)->ArgsProduct(lengths)->UseManualTime()->Iterations(5);
BENCHMARK(vqsort_rows)->ArgsProduct(lengths)->UseManualTime()->Iterations(5);

}  // namespace
}  // namespace weft
