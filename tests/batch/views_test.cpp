// Every operation on strided views, on every target, against a plain stable sort of each row.
#include "tests/batch/strided.hpp"

namespace weft::test {
namespace {

// Each result is right if it lies between two numbers, or is NaN as the second is.
std::vector<std::array<long double, 2>> bounds_of(const RowJob& job, const Numbers& row,
                                                  const std::vector<bool>& masked) {
  Shape order(row.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, [&](std::size_t a, std::size_t b) {
    return masked[a] || masked[b] ? !masked[a] : comes_before(row[a], row[b], job.descending);
  });
  auto n = static_cast<std::size_t>(std::ranges::count(masked, false));
  while (job.is_statistic() && n > 0 && std::isnan(row[order[n - 1]])) n = job.skip_nan ? n - 1 : 0;
  const long double none = has_nan(job.result_type()) ? NAN : 0;
  std::vector<std::array<long double, 2>> bounds;
  for (std::size_t i = 0; i < job.result_length(row.size()); ++i) {
    const auto between = [&](std::size_t low, std::size_t high, std::size_t end) {
      bounds.push_back(high < end ? std::array{row[order[low]], row[order[high]]}
                                  : std::array{none, none});
    };
    const auto last = static_cast<double>(n) - 1;
    if (job.gives_indices()) {
      bounds.push_back({static_cast<long double>(order[i]), static_cast<long double>(order[i])});
    } else if (job.operation == Operation::select) {
      const std::size_t rank = static_cast<std::size_t>(job.ranks[i]) + (job.ranks[i] < 0 ? n : 0);
      between(rank, rank, n);
    } else if (!job.is_statistic()) {
      between(i, i, row.size());
    } else if (n == 0) {
      between(0, 0, 0);
    } else if (job.operation == Operation::trimmed_mean) {
      between(n / 4, n - 1 - n / 4, n);
    } else {
      const double place = last * (job.is_median() ? 0.5 : job.shares[i]);
      const bool low =
          job.operation == Operation::low_median || job.method == QuantileMethod::lower;
      between(static_cast<std::size_t>(job.operation == Operation::high_median ? std::ceil(place)
                                                                               : place),
              static_cast<std::size_t>(low ? place : std::ceil(place)), n);
    }
  }
  return bounds;
}

RowJob any_job(Random& random, KeyType type, std::size_t length) {
  const auto operation = static_cast<Operation>(random.below(10));
  RowJob job(operation,
             1 + random.below(random.one_in(2) ? length : std::min<std::size_t>(length, 40)), type,
             {.descending = random.one_in(2), .skip_nan = random.one_in(2)});
  job.ranks.clear();
  for (std::size_t count = 1 + random.below(3); count > 0; --count) {
    if (operation == Operation::select)
      job.ranks.push_back(as_stride(random.below(2 * length)) - as_stride(length));
    if (operation == Operation::quantile)
      job.shares.push_back(static_cast<double>(random.below(17)) / 16);
  }
  if (operation == Operation::quantile && random.one_in(2)) job.method = QuantileMethod::lower;
  if (operation == Operation::trimmed_mean) job.shares = {0.25};
  return job;
}

void check_rows(Random& random, kernels::Target target, const Shape& shape, std::size_t axis) {
  const auto type = static_cast<ElementType>(random.below(element_types));
  const RowJob job = any_job(random, key_type_of(type), shape[axis]);
  INFO(name(job.type), " operation ", int(job.operation), " length ", shape[axis], " axis ", axis);
  const bool plain = random.one_in(3), has_mask = random.one_in(6);
  Shape results = shape, others = shape;
  results[axis] = job.result_length(shape[axis]);
  others[axis] = 1;
  const ElementType result_type = job.gives_indices()             ? ElementType::int64
                                  : job.result_type() == job.type ? type
                                                                  : ElementType::float64;
  const Strided values(random, type, shape, plain),
      mask(random, ElementType::boolean, shape, plain);
  const Strided result(random, result_type, results, plain || random.one_in(2));
  fill_view(random, values);
  Along along(static_cast<int>(axis));
  if (has_mask) {
    for_indices(shape, [&](const Shape& index) { mask.set(index, random.one_in(3) ? 1 : 0); });
    along.mask = mask.view;
  }
  Batch(job, {.threads = 1 + random.below(3)}, target).run(values.view, along, result.view);

  std::size_t wrong = 0;
  for_indices(others, [&](Shape index) {
    Numbers row;
    std::vector<bool> masked;
    for (index[axis] = 0; index[axis] < shape[axis]; ++index[axis]) {
      row.push_back(values.get(index));
      masked.push_back(has_mask && *mask.at(index) != std::byte{});
    }
    index[axis] = 0;
    for (const auto& [low, high] : bounds_of(job, row, masked)) {
      const long double found = result.get(index);
      ++index[axis];
      const long double slack =
          job.averages() ? std::max(std::fabs(low), std::fabs(high)) * 1e-15L : 0;
      const bool opposed = std::isinf(low) && high == -low && std::isnan(found);
      const bool inside =
          found == low || (!(found < low - slack) && !(found > high + slack) && !std::isnan(found));
      wrong += (std::isnan(high) ? std::isnan(found) : inside || opposed) ? 0 : 1;
    }
  });
  CHECK(wrong == 0);
}

TEST_CASE("views of short rows agree with a stable sort") {
  Random random(11);
  for (const kernels::Target target : all_targets()) {
    for (std::size_t trial = 0; trial < 500; trial += case_step()) {
      const std::size_t axis = random.below(3);
      Shape shape{1 + random.below(3), 1 + random.below(4),
                  1 + random.below(random.one_in(2) ? 4 : 150)};
      shape[axis] = 1 + random.below(random.one_in(8) ? 70 : 12);
      if (axis == 2) shape[1] = 1 + random.below(100);
      check_rows(random, target, shape, axis);
    }
  }
}

TEST_CASE("views of long rows agree with a stable sort") {
  Random random(12);
  for (const kernels::Target target : all_targets()) {
    for (std::size_t trial = 0; trial < 120; trial += case_step()) {
      const bool huge = trial % 20 == 19;
      const std::size_t length =
          huge ? 150'000 : 33 + random.below(random.one_in(3) ? 900 : 12'000);
      const std::size_t rows = huge ? 1 : 1 + random.below(2);
      const bool down = random.one_in(4);
      check_rows(random, target, down ? Shape{length, rows} : Shape{rows, length}, down ? 0 : 1);
    }
  }
}

TEST_CASE("views of many long rows include some whose sample misleads") {
  // One bracket in some hundreds misses its rank.
  constexpr std::size_t length = 1600;
  const std::size_t rows = 4000 / case_step();
  Random random(14);
  std::vector<std::int32_t> values(rows * length), found(2 * rows), top(rows * 400);
  for (std::int32_t& value : values) value = static_cast<std::int32_t>(random.next());
  const ConstArrayView view(std::span{values}, {rows, length});
  select_along(view, 1, {800, 801}, {std::span{found}, {rows, 2}});
  topk_along(view, 1, 400, {std::span{top}, {rows, 400}}, {}, {.descending = false});
  std::size_t wrong = 0;
  for (std::size_t row = 0; row < rows; ++row) {
    const std::span sorted(&values[row * length], length);
    std::ranges::sort(sorted);
    wrong += !std::ranges::equal(sorted.subspan(800, 2), std::span(&found[2 * row], 2)) ||
             !std::ranges::equal(sorted.first(400), std::span(&top[400 * row], 400));
  }
  CHECK(wrong == 0);
}

TEST_CASE("views that do not fit are refused") {
  std::vector<float> values{4, 1, 3, 2, 9, 7}, top(4);
  std::vector<std::int64_t> places(4);
  const ArrayView all(std::span{values}, {2, 3}), result(std::span{top}, {2, 2});
  topk_along(all, -1, 2, result, ArrayView(std::span(places), {2, 2}));
  CHECK(top == std::vector<float>{4, 3, 9, 7});
  CHECK(places == std::vector<std::int64_t>{0, 2, 1, 2});
  trimmed_mean_along(all, {0, 1}, 0.2, {std::span(top).first(1), {}});
  CHECK(top[0] == 4);
  check_mentions(error_of([&] { ArrayView(std::span(top), {3}); }), "do not have the shape (3)");
  check_mentions(error_of([&] { select_along(all, 1, {0}, result); }), "shape (2, 1), not (2, 2)");
  check_mentions(error_of([&] { argsort_along(all, 1, result); }), "of int64, not float32");
  check_mentions(error_of([&] { median_along(all, 2, result); }), "axis 2 does not exist");
  check_mentions(error_of([&] { median_along(all, {1, -1}, result); }), "given twice");
  check_mentions(error_of([&] { quantile_along(all, 0, {0, 1}, all); }), "overlaps");
  check_mentions(error_of([&] { median_filter(all, {3, 3}, all); }), "overlaps");
}

}  // namespace
}  // namespace weft::test
