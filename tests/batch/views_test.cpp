// Every operation on random strided views between guard pages, on every target, against a plain
// stable sort of each row.
#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

#include "engine/batch/batch.hpp"
#include "tests/support/guarded.hpp"
#include "tests/support/oracle.hpp"

namespace weft::test {
namespace {

using Shape = std::vector<std::size_t>;
using Numbers = std::vector<long double>;
constexpr std::size_t element_types = 14;

long double float_of(std::uint64_t bits, int exponent_bits, int mantissa_bits) {
  const std::uint64_t one = std::uint64_t{1} << mantissa_bits, mantissa = bits & (one - 1);
  const int top = (1 << exponent_bits) - 1,
            exponent = static_cast<int>(bits >> mantissa_bits) & top;
  const long double size =
      exponent == top ? (mantissa == 0 ? INFINITY : NAN)
                      : std::ldexp(static_cast<long double>(mantissa + (exponent > 0 ? one : 0)),
                                   std::max(exponent, 1) - top / 2 - mantissa_bits);
  return (bits >> (exponent_bits + mantissa_bits)) != 0 ? -size : size;
}

long double number_of(KeyType type, std::uint64_t bits) {
  if (type == bfloat16_keys) return float_of(bits, 8, 7);
  if (type == KeyType{'f', 2}) return float_of(bits, 5, 10);
  if (type == time_keys && bits == std::uint64_t{1} << 63) return NAN;
  return visit_type(type,
                    [&]<class T>(T) { return static_cast<long double>(read_item<T>(&bits)); });
}

// An array whose axes are permuted, reversed, cropped and stepped through at random.
class Strided {
 public:
  Strided(Random& random, ElementType type, const Shape& shape, bool plain)
      : view(nullptr, type, shape, std::vector<std::ptrdiff_t>(shape.size())),
        bytes_(key_type_of(type).bytes),
        memory_(lay_out(random, plain), random.one_in(2)) {
    view.data = memory_.items.data() + first_;
    view.big_endian = !plain && random.one_in(4);
  }

  std::byte* at(const Shape& index) const {
    auto* place = static_cast<std::byte*>(view.data);
    for (std::size_t i = 0; i < index.size(); ++i) place += as_stride(index[i]) * view.strides[i];
    return place;
  }
  long double get(const Shape& index) const {
    std::array<std::byte, 8> bits{};
    std::copy_n(at(index), bytes_, bits.begin());
    if (view.big_endian) std::reverse(bits.begin(), bits.begin() + as_stride(bytes_));
    return number_of(key_type_of(view.type), read_item<std::uint64_t>(bits.data()));
  }
  void set(const Shape& index, std::uint64_t bits) const {
    std::memcpy(at(index), &bits, bytes_);
    if (view.big_endian) std::reverse(at(index), at(index) + bytes_);
  }

  ArrayView view;

 private:
  std::size_t lay_out(Random& random, bool plain) {
    std::size_t stride = bytes_ * (!plain && random.one_in(6) ? 2 : 1), extent = bytes_;
    const std::size_t turn = plain || random.one_in(2) ? 0 : random.below(view.shape.size());
    for (std::size_t i = view.shape.size(); i-- > 0;) {
      const std::size_t axis = (i + turn) % view.shape.size(),
                        reach = (view.shape[axis] - 1) * stride;
      const bool reversed = !plain && random.one_in(8);
      view.strides[axis] = reversed ? -as_stride(stride) : as_stride(stride);
      first_ += reversed ? reach : 0;
      extent += reach;
      stride = stride * view.shape[axis] + (!plain && random.one_in(3) ? random.below(20) : 0);
    }
    return extent;
  }

  std::size_t bytes_, first_ = 0;
  Guarded<std::byte> memory_;
};

template <class Visit>
void for_indices(const Shape& shape, const Visit& visit) {
  for (Shape index(shape.size());;) {
    visit(index);
    std::size_t axis = shape.size();
    while (axis > 0 && ++index[axis - 1] == shape[axis - 1]) index[--axis] = 0;
    if (axis == 0) return;
  }
}

// Random bits, few distinct values, extremes, or rows that rise, fall or do both.
void fill_view(Random& random, const Strided& array) {
  const KeyType type = key_type_of(array.view.type);
  const std::uint64_t sign = std::uint64_t{1} << (8 * type.bytes - 1);
  const std::uint64_t infinity = type == bfloat16_keys ? 0x7F80
                                 : type.bytes == 2     ? 0x7C00
                                 : type.bytes == 4     ? 0x7F800000
                                                       : std::uint64_t{0x7FF} << 52;
  const std::array<std::uint64_t, 8> special{0,    1,        infinity, sign | infinity,
                                             sign, sign + 1, sign - 1, ~0ULL};
  const std::uint64_t style = random.below(7), kinds = 1 + random.below(8);
  const std::uint64_t odds = random.one_in(2) ? 20 : 100'000;
  std::uint64_t count = 0;
  for_indices(array.view.shape, [&](const Shape& index) {
    const std::uint64_t bits = random.next(), place = count++, half = array.view.shape.back() / 2;
    const std::array<std::uint64_t, 7> styled{
        bits & ~(sign >> 1),   bits,
        special[bits % kinds], place,
        sign / 2 - place,      index.back() < half ? index.back() : 2 * half - index.back(),
        sign / 4 + bits % 300};
    array.set(index, random.one_in(odds) ? special[random.below(kinds)] : styled[style]);
  });
}

bool comes_before(long double a, long double b, bool descending) {
  return std::isnan(a) || std::isnan(b) ? !std::isnan(a) : descending ? a > b : a < b;
}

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

// Steps back into the array one reflection at a time.
std::optional<std::size_t> mapped_place(std::ptrdiff_t place, std::ptrdiff_t size, Border border) {
  while (place < 0 || place >= size) {
    if (border == Border::constant) return std::nullopt;
    const std::ptrdiff_t edge = place < 0 ? 0 : size - 1, inwards = place < 0 ? 1 : -1;
    place = border == Border::nearest || size == 1 ? edge
            : border == Border::wrap               ? place + inwards * size
                                     : 2 * edge - place - (border == Border::reflect ? inwards : 0);
  }
  return place;
}

TEST_CASE("views are filtered as by sorting each window") {
  Random random(13);
  for (const kernels::Target target : all_targets()) {
    for (std::size_t trial = 0; trial < 80; trial += case_step()) {
      Shape shape(1 + random.below(3)), window;
      for (std::size_t& size : shape) {
        size = 1 + random.below(4);
        window.push_back(1 + random.below(shape.size() == 3 ? 3 : 5));
      }
      shape[random.below(shape.size())] = 1 + random.below(150);
      const auto type = static_cast<ElementType>(random.below(element_types));
      const Strided values(random, type, shape, random.one_in(2)),
          result(random, type, shape, random.one_in(2));
      fill_view(random, values);
      const std::size_t rank =
          random.below(std::reduce(window.begin(), window.end(), 1UL, std::multiplies{}));
      const auto border = static_cast<Border>(random.below(5));
      run_rank_filter(values.view, window, as_stride(rank), result.view, {.border = border},
                      target);
      std::size_t wrong = 0;
      for_indices(shape, [&](const Shape& index) {
        Numbers around;
        for_indices(window, [&](Shape place) {
          bool inside = true;
          for (std::size_t i = 0; i < place.size(); ++i) {
            const auto at = mapped_place(as_stride(index[i] + place[i] - window[i] / 2),
                                         as_stride(shape[i]), border);
            inside = inside && at;
            place[i] = at.value_or(0);
          }
          around.push_back(inside ? values.get(place) : 0);
        });
        std::ranges::sort(around,
                          [](long double a, long double b) { return comes_before(a, b, false); });
        wrong += std::isnan(around[rank]) ? !std::isnan(result.get(index))
                                          : around[rank] != result.get(index);
      });
      CHECK(wrong == 0);
    }
  }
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
