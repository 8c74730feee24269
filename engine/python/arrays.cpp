// These take C-contiguous arrays of native types. weft/_arrays.py brings any array into that form.
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>

#include <memory>

#include "engine/python/bindings.hpp"
#include "weft/batch.hpp"
#include "weft/vote.hpp"

namespace weft::python {
namespace {

namespace nb = nanobind;
using Input = nb::ndarray<nb::ro, nb::c_contig, nb::device::cpu>;
using Output = nb::ndarray<nb::c_contig, nb::device::cpu>;
using Offsets = nb::ndarray<const std::size_t, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

std::span<const std::byte> bytes_of(const Input& array) {
  return {static_cast<const std::byte*>(array.data()), array.nbytes()};
}
std::span<std::byte> bytes_of(const Output& array) {
  return {static_cast<std::byte*>(array.data()), array.nbytes()};
}

detail::KeyType key_type(nb::dlpack::dtype type) {
  using Code = nb::dlpack::dtype_code;
  const auto code = static_cast<Code>(type.code);
  return {code == Code::Float ? 'f' : code == Code::Int ? 'i' : 'u', type.bits / 8U};
}

Rows rows_of(std::size_t length, std::size_t stride, const std::optional<Offsets>& offsets) {
  return offsets ? Rows::ragged({offsets->data(), offsets->size()}) : Rows(length, stride);
}

void run_rows(int operation, std::size_t parameter, const Input& values, const Output& result,
              std::size_t length, std::size_t stride, const std::optional<Offsets>& offsets,
              bool descending, bool skip_nan, std::size_t threads, const Network* network,
              bool trust) {
  const WithoutGil released;
  detail::run(static_cast<detail::Operation>(operation), parameter, key_type(values.dtype()),
              bytes_of(values), rows_of(length, stride, offsets), bytes_of(result),
              {descending, skip_nan, threads, network, trust, SignalCheck()});
}

// On an array that fits the cache, the general path's checks in Python would take a third of the
// time. This does the common case without them, and returns false for any other.
bool try_sort_in_place(nb::handle array, bool descending, std::size_t threads) {
  Py_buffer view;
  if (PyObject_GetBuffer(array.ptr(), &view, PyBUF_C_CONTIGUOUS | PyBUF_WRITABLE | PyBUF_FORMAT) !=
      0) {
    PyErr_Clear();
    return false;
  }
  const std::unique_ptr<Py_buffer, void (*)(Py_buffer*)> releaser(&view, PyBuffer_Release);
  // NumPy gives a one-letter format only for native, aligned items.
  const std::size_t letter = std::string_view("bhilqBHILQfd").find(view.format[0]);
  if (letter == std::string_view::npos || view.format[1] != 0 || view.ndim == 0) return false;
  const std::span bytes(static_cast<std::byte*>(view.buf), static_cast<std::size_t>(view.len));
  const WithoutGil released;
  detail::run(detail::Operation::sort, 0,
              {"iuf"[letter / 5], static_cast<std::size_t>(view.itemsize)}, bytes,
              static_cast<std::size_t>(view.shape[view.ndim - 1]), bytes,
              {.descending = descending, .threads = threads, .on_progress = SignalCheck()});
  return true;
}

void sort_by_key(const Output& keys, const Output& values, std::size_t value_bytes,
                 std::size_t length, std::size_t stride, const std::optional<Offsets>& offsets,
                 bool descending, std::size_t threads) {
  const WithoutGil released;
  detail::sort_by_key(key_type(keys.dtype()), bytes_of(keys), bytes_of(values), value_bytes,
                      rows_of(length, stride, offsets),
                      {.descending = descending, .threads = threads, .on_progress = SignalCheck()});
}

// The vectors are rows of `vectors`, which need only be contiguous one by one.
void vote_rows(const nb::ndarray<nb::ro, nb::ndim<2>, nb::device::cpu>& vectors,
               const Output& result, std::optional<std::size_t> threshold, bool ties_are_one,
               const Circuit* circuit, std::size_t threads) {
  const WithoutGil released;
  std::vector<std::span<const std::byte>> rows(vectors.shape(0));
  const auto pitch = vectors.stride(0) * static_cast<std::int64_t>(vectors.itemsize());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    rows[i] = {static_cast<const std::byte*>(vectors.data()) + static_cast<std::int64_t>(i) * pitch,
               vectors.shape(1) * vectors.itemsize()};
  }
  vote(rows, bytes_of(result), {threshold, ties_are_one, circuit, threads, SignalCheck()});
}

}  // namespace

void bind_arrays(nb::module_& module) {
  // A converted copy of an array would silently take the results.
  const auto array = nb::arg().noconvert();
  const auto plain = nb::arg();
  const auto optional = nb::arg().none();
  module.def("run_rows", run_rows, plain, plain, array, array, plain, plain, optional, plain, plain,
             plain, optional, plain);
  module.def("try_sort_in_place", try_sort_in_place);
  module.def("sort_by_key", sort_by_key, array, array, plain, plain, plain, optional, plain, plain);
  module.def("vote_rows", vote_rows, array, array, optional, plain, optional, plain);
}

}  // namespace weft::python
