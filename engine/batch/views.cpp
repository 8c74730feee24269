// The functions of array.hpp: views are checked, and become a grid.
#include "engine/batch/views.hpp"

#include <algorithm>

#include "engine/batch/batch.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/integers.hpp"
#include "engine/support/text.hpp"

namespace weft {
namespace {

std::pair<std::intptr_t, std::intptr_t> byte_range(const ConstArrayView& view) {
  auto first = reinterpret_cast<std::intptr_t>(view.data);
  auto end = first + as_stride(key_type_of(view.type).bytes);
  for (std::size_t axis = 0; axis < view.shape.size(); ++axis) {
    if (view.shape[axis] == 0) return {0, 0};
    (view.strides[axis] < 0 ? first : end) += as_stride(view.shape[axis] - 1) * view.strides[axis];
  }
  return {first, end};
}

bool is_same_view(const ConstArrayView& a, const ConstArrayView& b) {
  if (a.data != b.data || a.shape != b.shape || a.big_endian != b.big_endian) return false;
  for (std::size_t axis = 0; axis < a.shape.size(); ++axis) {
    if (a.shape[axis] > 1 && a.strides[axis] != b.strides[axis]) return false;
  }
  return true;
}

std::vector<std::size_t> row_axes(const Along& along, std::size_t dimensions) {
  std::vector<std::size_t> axes;
  for (const int given : along.axes) {
    const std::size_t axis = static_cast<std::size_t>(given) + (given < 0 ? dimensions : 0);
    if (axis >= dimensions)
      fail("axis {} does not exist: the array has {} dimensions", given, dimensions);
    if (std::ranges::count(axes, axis) > 0) fail("axis {} is given twice", given);
    axes.push_back(axis);
  }
  if (axes.empty()) fail("a row needs at least one axis");
  return axes;
}

// Not yet simplified, so that two results of one array have their rows in the same order.
RowGrid grid_of(const RowJob& job, const ConstArrayView& values, const Along& along,
                ArrayView result) {
  const std::vector<std::size_t> axes = row_axes(along, values.shape.size());
  RowGrid grid{.values = static_cast<const std::byte*>(values.data),
               .result = static_cast<std::byte*>(result.data),
               .mask = along.mask ? static_cast<const std::byte*>(along.mask->data) : nullptr,
               .big_endian = values.big_endian && job.type.bytes > 1,
               .result_big_endian = result.big_endian};
  const auto axis_of = [&](std::size_t axis, std::ptrdiff_t result_stride) {
    return GridAxis{
        values.shape[axis],
        {values.strides[axis], result_stride, along.mask ? along.mask->strides[axis] : 0}};
  };
  for (const std::size_t axis : axes) grid.along.push_back(axis_of(axis, 0));
  const std::size_t results = job.result_length(grid.length());

  if (!along.offsets.empty()) {
    if (values.shape.size() != 1) fail("ragged rows need an array of 1 dimension");
    const std::size_t rows = along.offsets.size() - 1;
    std::vector<std::size_t> shape{job.gives_whole_row() ? values.shape[0] : rows};
    if (!job.gives_whole_row() && (results != 1 || result.shape.size() != 1))
      shape.push_back(results);
    check_shape(result, "the result", shape);
    grid.across = {{rows, {0, result.strides.front()}}};
    grid.result_step = result.strides.back();
    return grid;
  }

  const bool reduced = results == 1 && result.shape.size() + axes.size() == values.shape.size();
  std::vector<std::size_t> shape, kept;
  for (std::size_t axis = 0; axis < values.shape.size(); ++axis) {
    const bool in_row = std::ranges::count(axes, axis) > 0;
    if (!in_row) kept.push_back(axis);
    if (!in_row || !reduced)
      shape.push_back(!in_row ? values.shape[axis] : axis == axes[0] ? results : 1);
  }
  check_shape(result, "the result", shape);
  for (std::size_t i = 0; i < kept.size(); ++i)
    grid.across.push_back(axis_of(kept[i], result.strides[reduced ? i : kept[i]]));
  grid.result_step = reduced ? 0 : result.strides[axes[0]];
  return grid;
}

// `to` has the same values and rows as `indexed`, whose results say which of them to fetch.
void fetch_indexed(const RowGrid& indexed, const RowGrid& to, std::span<const std::size_t> offsets,
                   std::size_t count, std::size_t bytes) {
  const bool swap = to.big_endian != to.result_big_endian;
  for (std::size_t row = 0, rows = to.rows(); row < rows; ++row) {
    const GridStrides place = locate(to.across, row);
    const SourcePlane indices{indexed.result + locate(indexed.across, row).result, 0,
                              indexed.result_step};
    const TargetPlane result{to.result + place.result, 0, to.result_step};
    for (std::size_t i = 0; i < count; ++i) {
      auto index = read_item<std::uint64_t>(indices.at(0, i));
      if (indexed.result_big_endian) index = __builtin_bswap64(index);
      index += offsets.empty() ? 0 : offsets[row];
      const std::byte* const value = to.values + place.values + locate(to.along, index).values;
      if (swap) {
        std::reverse_copy(value, value + bytes, result.at(0, i));
      } else {
        visit_width(bytes, [&]<class K>(K) { write_item(result.at(0, i), read_item<K>(value)); });
      }
    }
  }
}

RowJob job_on(const ConstArrayView& values, Operation operation, const BatchOptions& options,
              std::size_t k = 0) {
  return {operation, k, key_type_of(values.type), options};
}

}  // namespace

std::vector<std::ptrdiff_t> detail::c_strides(const std::vector<std::size_t>& shape,
                                              std::size_t count, std::size_t element_bytes) {
  std::vector<std::ptrdiff_t> strides(shape.size());
  std::uint64_t elements = 1;
  for (std::size_t axis = shape.size(); axis-- > 0;) {
    strides[axis] = as_stride(elements * element_bytes);
    elements = saturating_multiply(elements, shape[axis]);
  }
  if (elements != count)
    fail("{} values do not have the shape ({})", count, join(decimals(shape), ", "));
  return strides;
}

void check_view(const ConstArrayView& view, const char* what, KeyType type) {
  if (view.strides.size() != view.shape.size())
    fail("{} has {} dimensions, but {} strides", what, view.shape.size(), view.strides.size());
  if (key_type_of(view.type) != type)
    fail("{} must be of {}, not {}", what, name(type), name(key_type_of(view.type)));
}

void check_shape(const ConstArrayView& view, const char* what,
                 const std::vector<std::size_t>& shape) {
  if (view.shape == shape) return;
  fail("{} must have the shape ({}), not ({})", what, join(decimals(shape), ", "),
       join(decimals(view.shape), ", "));
}

void check_apart(const ConstArrayView& values, const ConstArrayView& result) {
  const auto a = byte_range(values), b = byte_range(result);
  if (a.first < b.second && b.first < a.second) fail("the result overlaps the values");
}

void Batch::run(const ConstArrayView& values, const Along& along, const ArrayView& result,
                const ArrayView* indexed_values) const {
  check_view(values, "the array", job_.type);
  check_view(result, "the result", job_.result_type());
  if (job_.operation != Operation::sort || !is_same_view(values, result))
    check_apart(values, result);
  if (along.mask) {
    check_view(*along.mask, "the mask", {'u', 1});
    check_shape(*along.mask, "the mask", values.shape);
    check_apart(*along.mask, result);
    if (options_.network != nullptr) fail("a given network cannot leave out masked values");
  }
  const RowGrid grid = grid_of(job_, values, along, result);
  std::optional<RowGrid> fetched;
  if (indexed_values != nullptr) {
    check_view(*indexed_values, "the result", job_.type);
    check_apart(values, *indexed_values);
    check_apart(result, *indexed_values);
    fetched = grid_of(job_, values, along, *indexed_values);
  }
  if (along.offsets.empty()) {
    check_length(grid.length());
    RowGrid simple = grid;
    simple.simplify(job_.gives_indices() || (along.mask && !job_.is_statistic()));
    run_grid(simple, options_);
  } else {
    result_count(grid.length(), Rows::ragged(along.offsets));
    run_ragged(grid, along.offsets);
  }
  if (fetched) fetch_indexed(grid, *fetched, along.offsets, job_.parameter, job_.type.bytes);
}

void sort_along(const ConstArrayView& values, const Along& along, const ArrayView& result,
                const BatchOptions& options) {
  Batch(job_on(values, Operation::sort, options), options).run(values, along, result);
}

void argsort_along(const ConstArrayView& values, const Along& along, const ArrayView& result,
                   const BatchOptions& options) {
  Batch(job_on(values, Operation::argsort, options), options).run(values, along, result);
}

void select_along(const ConstArrayView& values, const Along& along,
                  const std::vector<std::int64_t>& ranks, const ArrayView& result,
                  const BatchOptions& options) {
  RowJob job = job_on(values, Operation::select, options);
  job.ranks = ranks;
  Batch(job, options).run(values, along, result);
}

void topk_along(const ConstArrayView& values, const Along& along, std::size_t k,
                const ArrayView& result, const std::optional<ArrayView>& indices,
                const BatchOptions& options) {
  Batch(job_on(values, indices ? Operation::argtopk : Operation::topk, options, k), options)
      .run(values, along, indices.value_or(result), indices ? &result : nullptr);
}

void median_along(const ConstArrayView& values, const Along& along, const ArrayView& result,
                  std::optional<Middle> middle, const BatchOptions& options) {
  const Operation operation = !middle                 ? Operation::mean_median
                              : middle == Middle::low ? Operation::low_median
                                                      : Operation::high_median;
  Batch(job_on(values, operation, options), options).run(values, along, result);
}

void quantile_along(const ConstArrayView& values, const Along& along, const std::vector<double>& q,
                    const ArrayView& result, QuantileMethod method, const BatchOptions& options) {
  RowJob job = job_on(values, Operation::quantile, options);
  job.shares = q;
  job.method = method;
  job.widens = values.type == ElementType::float32 && result.type == ElementType::float64;
  Batch(job, options).run(values, along, result);
}

void trimmed_mean_along(const ConstArrayView& values, const Along& along, double proportion,
                        const ArrayView& result, const BatchOptions& options) {
  RowJob job = job_on(values, Operation::trimmed_mean, options);
  job.shares = {proportion};
  Batch(job, options).run(values, along, result);
}

}  // namespace weft
