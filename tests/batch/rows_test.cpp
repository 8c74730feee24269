#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <numeric>
#include <thread>
#include <tuple>

#include "engine/batch/batch.hpp"
#include "tests/support/guarded.hpp"
#include "tests/support/oracle.hpp"
#include "weft/build.hpp"

namespace weft::test {
namespace {

using Bytes = std::vector<std::byte>;
constexpr std::array type_names{"int8",   "uint8", "int16",  "uint16",  "int32",
                                "uint32", "int64", "uint64", "float32", "float64"};

// A long double holds every key exactly, so one oracle serves all types.
long double value_at(KeyType type, const std::byte* array, std::size_t index) {
  return visit_type(type, [&]<class T>(T key) {
    std::memcpy(&key, array + index * sizeof key, sizeof key);
    return static_cast<long double>(key);
  });
}

void fill(Random& random, KeyType type, std::span<std::byte> array) {
  visit_type(type, [&]<class T>(T key) {
    using L = std::numeric_limits<T>;
    const std::array<T, 11> special{T(0),           T(-T(0)),          T(1),
                                    L::max(),       L::lowest(),       L::denorm_min(),
                                    L::infinity(),  T(-L::infinity()), T(L::max() / 2 + 1),
                                    L::quiet_NaN(), T(-L::quiet_NaN())};
    std::uint64_t odds = 1, kinds = 1;
    for (std::size_t at = 0; at < array.size(); at += sizeof key) {
      if (at % 512 == 0)
        std::tie(odds, kinds) = std::pair(1 + random.below(8), random.one_in(2) ? 9 : 11);
      const std::uint64_t bits = random.next();
      std::memcpy(&key, &bits, sizeof key);
      if (random.one_in(odds)) key = special[random.below(kinds)];
      std::memcpy(&array[at], &key, sizeof key);
    }
  });
}

bool same(long double a, long double b) { return a == b || (std::isnan(a) && std::isnan(b)); }

std::vector<long double> expected_of(const RowJob& job, const std::vector<long double>& row) {
  std::vector<std::size_t> order(row.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    if (std::isnan(row[a]) || std::isnan(row[b])) return !std::isnan(row[a]);
    return job.descending ? row[a] > row[b] : row[a] < row[b];
  });
  if (job.operation == Operation::argsort) return {order.begin(), order.end()};
  std::vector<long double> sorted;
  sorted.reserve(row.size());
  for (const std::size_t index : order) sorted.push_back(row[index]);
  if (job.operation == Operation::select) return {sorted[job.parameter]};
  if (job.operation == Operation::topk) sorted.resize(job.parameter);
  if (!job.is_median()) return sorted;
  while (job.skip_nan && !sorted.empty() && std::isnan(sorted.back())) sorted.pop_back();
  if (sorted.empty() || std::isnan(sorted.back())) return {NAN};
  const long double low = sorted[(sorted.size() - 1) / 2], high = sorted[sorted.size() / 2];
  if (job.operation != Operation::mean_median)
    return {job.operation == Operation::low_median ? low : high};
  if (job.result_type().bytes == 4) return {static_cast<float>((low + high) / 2)};
  const auto a = static_cast<double>(low), b = static_cast<double>(high);
  return {std::isinf(a + b) ? static_cast<double>((low + high) / 2) : (a + b) / 2};
}

// The sum of a hash of each key's bits is the same for any permutation.
std::uint64_t fingerprint(KeyType type, const std::byte* array, std::size_t first,
                          std::size_t length, std::size_t stride) {
  std::uint64_t sum = 0;
  for (std::size_t i = 0, bits = 0; i < length; ++i) {
    std::memcpy(&bits, array + (first + i * stride) * type.bytes, type.bytes);
    sum += mix(bits + 1);
  }
  return sum;
}

bool row_is_right(const RowJob& job, const std::byte* values, std::size_t first, std::size_t length,
                  std::size_t stride, const std::byte* result, std::size_t first_result) {
  std::vector<long double> row;
  for (std::size_t i = 0; i < length; ++i)
    row.push_back(value_at(job.type, values, first + i * stride));
  for (const long double expected : expected_of(job, row)) {
    if (!same(expected, value_at(job.result_type(), result, first_result))) return false;
    first_result += stride;
  }
  return job.operation != Operation::sort ||
         fingerprint(job.type, values, first, length, stride) ==
             fingerprint(job.type, result, first, length, stride);
}

void check_array(Random& random, const Batch& batch, std::size_t outer, std::size_t length,
                 std::size_t inner) {
  const RowJob& job = batch.job();
  INFO(name(job.type), " operation ", int(job.operation), " shape ", outer, " ", length, " ", inner,
       " parameter ", job.parameter);
  const std::size_t results = job.result_length(length);
  const bool at_end = !random.one_in(4);
  const Guarded<std::byte> values(outer * length * inner * job.type.bytes, at_end);
  const Guarded<std::byte> apart(outer * results * inner * job.result_type().bytes, at_end);
  fill(random, job.type, values.items);
  const Bytes before(values.items.begin(), values.items.end());
  const std::span<std::byte> result =
      job.operation == Operation::sort && random.one_in(2) ? values.items : apart.items;
  batch.run(values.items, {length, inner}, result);
  std::size_t wrong = 0;
  for (std::size_t row = 0; row < outer * inner; ++row) {
    const std::size_t slab = row / inner * inner, column = row % inner;
    wrong += row_is_right(job, before.data(), slab * length + column, length, inner, result.data(),
                          slab * results + column)
                 ? 0
                 : 1;
  }
  CHECK(wrong == 0);
}

RowJob random_job(Random& random, Operation operation, KeyType type, std::size_t length) {
  const std::size_t parameter = operation == Operation::select ? random.below(length)
                                : operation == Operation::topk ? random.below(length + 1)
                                                               : 0;
  return {
      operation, parameter, type, {.descending = random.one_in(2), .skip_nan = random.one_in(2)}};
}

Operation any_operation(Random& random) { return static_cast<Operation>(random.below(7)); }

TEST_CASE("sorts agree with std::stable_sort for every type, target and length up to 130") {
  Random random(1);
  for (const char* type_name : type_names) {
    const KeyType type = parse_key_type(type_name);
    for (const kernels::Target target : all_targets()) {
      for (std::size_t length = 0; length <= 130; length += case_step()) {
        const Batch batch(random_job(random, Operation::sort, type, length), {}, target);
        check_array(random, batch, 64 / type.bytes + random.below(3), length, 1);
      }
    }
  }
}

TEST_CASE("every operation agrees with std::stable_sort along any axis") {
  Random random(2);
  const std::vector<kernels::Target> targets = all_targets();
  for (std::size_t length = 1; length <= 130; length += case_step()) {
    for (const char* type_name : type_names) {
      for (std::size_t trial = 0; trial < (length <= 10 ? 20 : 2); ++trial) {
        const Operation operation = trial == 0 ? Operation::argsort : any_operation(random);
        const Batch batch(random_job(random, operation, parse_key_type(type_name), length), {},
                          targets[random.below(targets.size())]);
        const std::size_t inner =
            random.one_in(2) ? 1 : 1 + random.below(random.one_in(2) ? 5 : 150);
        check_array(random, batch,
                    random.below(2 + (length < 10 ? 6000 : 2000) / length / inner) +
                        (length > 32 ? 16 / inner : 0),
                    length, inner);
      }
    }
  }
}

TEST_CASE("long rows, many rows and several threads") {
  Random random(3);
  for (const char* type_name : type_names) {
    const KeyType type = parse_key_type(type_name);
    for (const std::size_t length : {7, 200, 257, 600, 2049, 5000, 70001}) {
      for (const Operation operation :
           {Operation::sort, Operation::argsort, any_operation(random), any_operation(random)}) {
        const std::size_t inner = length > 5000 || random.one_in(2) ? 1 : random.one_in(2) ? 3 : 70;
        const std::size_t outer = 1 + (length > 2000 ? 2 / inner : 40000 / length / inner);
        check_array(random, Batch(random_job(random, operation, type, length), {.threads = 3}),
                    outer, length, length > 2000 ? std::min<std::size_t>(inner, 3) : inner);
      }
    }
  }
}

TEST_CASE("a row is sorted across the lanes, for every size of tile and around every split") {
  Random random(6);
  for (const kernels::Target target : all_targets()) {
    for (const char* type_name : {"int8", "uint16", "float32", "float64"}) {
      const KeyType type = parse_key_type(type_name);
      const std::size_t lanes = 64 / type.bytes;
      const auto check_length = [&](std::size_t length) {
        check_array(random, Batch(random_job(random, Operation::sort, type, length), {}, target), 1,
                    length, 1);
      };
      check_length(3000);
      if (!target.generate) continue;  // a library sorts those
      for (std::size_t blocks = 1; blocks <= 256; blocks += case_step() + blocks / 64)
        check_length(std::max<std::size_t>(33, blocks * lanes - random.below(lanes)));
      for (std::size_t length = 256 * lanes; length <= 65536; length *= 2) {
        check_length(length);
        check_length(length + 1);
      }
    }
  }
}

TEST_CASE("rows of two distinct values end at a page boundary") {
  Random random(7);
  for (const kernels::Target target : all_targets()) {
    for (const std::size_t length : {1024, 1027, 70000}) {
      const Guarded<std::int32_t> row(length, true);
      for (std::int32_t& key : row.items) key = static_cast<std::int32_t>(random.below(2));
      const auto ones = std::ranges::count(row.items, 1);
      const std::span bytes = std::as_writable_bytes(row.items);
      Batch({Operation::sort, 0, {'i', 4}, {}}, {}, target).run(bytes, length, bytes);
      CHECK(std::ranges::is_sorted(row.items));
      CHECK(std::ranges::count(row.items, 1) == ones);
    }
  }
}

TEST_CASE("ragged rows") {
  Random random(4);
  for (int trial = 0; trial < 40; ++trial) {
    const RowJob job =
        random_job(random, any_operation(random), parse_key_type(type_names[trial % 10]), 3);
    const std::size_t shortest =
        job.operation <= Operation::argsort || job.operation == Operation::mean_median ? 0 : 3;
    std::vector<std::size_t> offsets{0};
    for (std::size_t rows = trial == 7 ? 30000 : random.below(500); rows > 0; --rows) {
      offsets.push_back(offsets.back() + shortest + random.below(random.one_in(100) ? 900 : 12));
    }
    Bytes values(offsets.back() * job.type.bytes);
    fill(random, job.type, values);
    const Batch batch(job, {});
    Bytes result(batch.result_count(offsets.back(), Rows::ragged(offsets)) *
                 job.result_type().bytes);
    batch.run(values, Rows::ragged(offsets), result);
    std::size_t wrong = 0;
    for (std::size_t row = 0, at = 0; row + 1 < offsets.size(); ++row) {
      const std::size_t length = offsets[row + 1] - offsets[row];
      wrong += row_is_right(job, values.data(), offsets[row], length, 1, result.data(), at) ? 0 : 1;
      at += job.result_length(length);
    }
    CHECK(wrong == 0);
  }
}

TEST_CASE("a user's network runs if it is proved for the job") {
  Random random(5);
  const Network sorter = build_sorter({.inputs = 20, .arity = 6});
  for (int trial = 0; trial < 40; ++trial) {
    const RowJob job =
        random_job(random, any_operation(random), parse_key_type(type_names[trial % 10]), 20);
    check_array(random, Batch(job, {.network = &sorter}), 3, 20, 1 + random.below(90));
  }
  const Network median = Network::from_comparators(4, {{0, 1}, {2, 3}, {0, 2}, {1, 3}});
  check_array(random, Batch({Operation::low_median, 0, {'f', 4}, {}}, {.network = &median}), 100, 4,
              1);
  std::vector<int> values(20);
  check_mentions(
      error_of([&] { sort_rows(std::span(values), 4, {.network = &median, .trust = true}); }),
      "refuted");
  check_mentions(error_of([&] { sort_rows(std::span(values), 4, {.network = &sorter}); }),
                 "has 20 inputs");
}

TEST_CASE("a key-value sort is stable") {
  using Value = std::array<char, 3>;
  std::vector<float> keys{2, 1, 2, 0, 0.0F, -0.0F};
  std::vector<Value> values{{'a'}, {'b'}, {'c'}, {'d'}, {'e'}, {'f'}};
  const auto after = [&](const Rows& rows, bool descending) {
    auto sorted_keys = keys;
    auto moved = values;
    sort_rows_by_key(std::span(sorted_keys), std::span(moved), rows, {.descending = descending});
    std::string text;
    for (std::size_t i = 0; i < moved.size(); ++i)
      text += sorted_keys[i] == keys[moved[i][0] - 'a'] ? moved[i][0] : '?';
    return text;
  };
  CHECK(after(3, false) == "bacdef");
  CHECK(after(6, true) == "acbdef");
  CHECK(after({3, 2}, false) == "edafcb");
  CHECK(after(Rows::ragged(std::vector<std::size_t>{0, 2, 2, 6}), false) == "badefc");
}

TEST_CASE("misfits are refused") {
  std::vector<int> values(12);
  std::vector<int> result(5);
  const std::span all(values);
  check_mentions(error_of([&] { sort_rows(all, 5); }), "do not fall into rows of 5");
  check_mentions(error_of([&] { sort_rows(all, 0); }), "do not fall into rows of 0");
  check_mentions(error_of([&] { select_rows(all, 4, 4, result); }), "rank 4 does not exist");
  check_mentions(error_of([&] { topk_rows(all, 4, 2, result); }), "room for 5");
  check_mentions(error_of([&] { select_rows(all, 4, 0, all.last(3)); }), "overlaps");
  check_mentions(error_of([&] {
                   sort_rows(all, Rows::ragged(std::vector<std::size_t>{0, 13, 12}));
                 }),
                 "offsets must rise");
}

TEST_CASE("calls from several threads at once") {
  std::atomic<int> unsorted = 0;
  {
    std::vector<std::jthread> threads;
    for (std::uint64_t seed = 0; seed < 4; ++seed) {
      threads.emplace_back([&, seed] {
        Random random(seed);
        for (std::size_t length = 131; length < 160; ++length) {
          std::vector<std::uint32_t> values(length * 1000);
          for (std::uint32_t& value : values) value = static_cast<std::uint32_t>(random.next());
          sort_rows(std::span(values), length);
          for (auto row = values.begin(); row != values.end(); row += length)
            unsorted += std::is_sorted(row, row + length) ? 0 : 1;
        }
      });
    }
  }
  CHECK(unsorted == 0);
}

}  // namespace
}  // namespace weft::test
