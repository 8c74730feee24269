"""Sorting, selecting and voting on NumPy arrays.

The order is NumPy's: -0.0 equals 0.0, and NaN comes last, in descending order too.
"""

from typing import Any, Literal, cast

import numpy as np
from numpy.typing import ArrayLike

from weft import _core
from weft._layout import (
    Along,
    Array,
    as_flag,
    as_keys,
    as_offsets,
    can_write,
    check_out,
    is_plain,
    natural,
    thread_count,
    unmasked,
)

# weft::detail::Operation
_SORT, _ARGSORT, _SELECT, _TOPK, _MEAN, _LOW, _HIGH = range(7)
_MIDDLES = {"mean": _MEAN, "low": _LOW, "high": _HIGH}

Middle = Literal["mean", "low", "high"]


def _run(
    operation: int,
    parameter: int,
    a: ArrayLike,
    axis: int | None,
    descending: bool,
    out: Array | None,
    threads: int | None,
    offsets: ArrayLike | None,
    network: _core.Network | None,
    trust: bool,
    skip_nan: bool = False,
) -> Any:
    keys = as_keys(a)
    dtype = keys.dtype
    if operation == _ARGSORT or (operation == _MEAN and dtype.kind != "f"):
        dtype = np.dtype(np.int64 if operation == _ARGSORT else np.float64)
    along = Along(keys, axis)
    if operation == _SELECT and offsets is None and -along.length <= parameter < 0:
        parameter += along.length
    if operation == _TOPK and offsets is None and parameter > along.length:
        raise _core.Error(f"k = {parameter} is more than a row of {along.length}")

    # A result without the axis is computed with an axis of length 1 in its place.
    shape = full = along.shape
    if offsets is not None:
        offsets = as_offsets(offsets, keys)
    if operation > _ARGSORT:
        before, after = shape[: along.axis], shape[along.axis + 1 :]
        if offsets is not None:
            before = (len(offsets) - 1,)
        full = (*before, natural(parameter, "k") if operation == _TOPK else 1, *after)
        shape = full if operation == _TOPK else before + after

    if out is not None:
        check_out(out, shape, dtype)
        target = along.view(out if shape is full else np.expand_dims(out, len(before)))
    direct = out is not None and can_write(target, along.values, in_place=operation == _SORT)
    if not direct:
        fresh = along.empty(full, dtype)
        target = along.view(fresh)
    _core.run_rows(
        operation,
        natural(parameter, "the rank"),
        along.values,
        target,
        along.length,
        along.stride,
        offsets,
        as_flag(descending, "descending"),
        skip_nan,
        thread_count(threads),
        network,
        as_flag(trust, "trust"),
    )
    if direct:
        return out
    if shape is not full:
        fresh = fresh.squeeze(len(before))
    if out is None:
        return fresh if fresh.ndim > 0 else fresh[()]
    out[...] = fresh
    return out


def sort(
    a: ArrayLike,
    axis: int | None = -1,
    descending: bool = False,
    out: Array | None = None,
    threads: int | None = None,
    *,
    offsets: ArrayLike | None = None,
    network: _core.Network | None = None,
    trust: bool = False,
) -> Array:
    """Sorts along `axis`; `out=a` does so in place.

    With `offsets`, row i of the 1-D `a` is a[offsets[i]:offsets[i + 1]]. A given `network` is
    verified first, and one that cannot be proved needs `trust`.
    """
    common = out is a and type(a) is np.ndarray and axis == -1
    common = common and offsets is None and network is None
    if common and _core.try_sort_in_place(
        a, as_flag(descending, "descending"), thread_count(threads)
    ):
        return cast(Array, a)
    result: Array = _run(_SORT, 0, a, axis, descending, out, threads, offsets, network, trust)
    return result


def argsort(
    a: ArrayLike,
    axis: int | None = -1,
    descending: bool = False,
    out: Array | None = None,
    threads: int | None = None,
    *,
    offsets: ArrayLike | None = None,
    network: _core.Network | None = None,
    trust: bool = False,
) -> Array:
    """The indices of a stable sort, as int64."""
    result: Array = _run(_ARGSORT, 0, a, axis, descending, out, threads, offsets, network, trust)
    return result


def select(
    a: ArrayLike,
    rank: int,
    axis: int | None = -1,
    descending: bool = False,
    out: Array | None = None,
    threads: int | None = None,
    *,
    offsets: ArrayLike | None = None,
    network: _core.Network | None = None,
    trust: bool = False,
) -> Any:
    """The value at place `rank` of each sorted row."""
    return _run(_SELECT, rank, a, axis, descending, out, threads, offsets, network, trust)


def topk(
    a: ArrayLike,
    k: int,
    axis: int | None = -1,
    descending: bool = True,
    out: Array | None = None,
    threads: int | None = None,
    *,
    offsets: ArrayLike | None = None,
    network: _core.Network | None = None,
    trust: bool = False,
) -> Array:
    """The first `k` of each sorted row: by default the largest, largest first."""
    result: Array = _run(_TOPK, k, a, axis, descending, out, threads, offsets, network, trust)
    return result


def _median_operation(middle: str) -> int:
    if middle not in _MIDDLES:
        raise _core.Error(f"middle must be 'mean', 'low' or 'high', not {middle!r}")
    return _MIDDLES[middle]


def median(
    a: ArrayLike,
    axis: int | None = -1,
    out: Array | None = None,
    threads: int | None = None,
    *,
    middle: Middle = "mean",
    offsets: ArrayLike | None = None,
    network: _core.Network | None = None,
    trust: bool = False,
) -> Any:
    """The median, or NaN for a row that has one. A low or high middle keeps the type of `a`."""
    return _run(_median_operation(middle), 0, a, axis, False, out, threads, offsets, network, trust)


def nanmedian(
    a: ArrayLike,
    axis: int | None = -1,
    out: Array | None = None,
    threads: int | None = None,
    *,
    middle: Middle = "mean",
    offsets: ArrayLike | None = None,
    network: _core.Network | None = None,
    trust: bool = False,
) -> Any:
    """The median of the values that are not NaN."""
    operation = _median_operation(middle)
    return _run(operation, 0, a, axis, False, out, threads, offsets, network, trust, True)


def sort_by_key(
    keys: ArrayLike,
    values: ArrayLike,
    axis: int = -1,
    descending: bool = False,
    threads: int | None = None,
    *,
    offsets: ArrayLike | None = None,
) -> tuple[Array, Array]:
    """Copies of both, sorted stably by `keys`."""
    along, moved = Along(np.array(as_keys(keys), order="C"), axis), unmasked(values).copy()
    if moved.dtype.hasobject or moved.itemsize == 0:
        raise TypeError(f"weft does not support values of {moved.dtype}: use argsort")
    if moved.shape != along.shape:
        raise _core.Error(f"the keys have the shape {along.shape}, but the values {moved.shape}")
    ragged = None if offsets is None else as_offsets(offsets, moved)
    _core.sort_by_key(
        along.values,
        moved.reshape(-1).view(np.uint8),
        moved.itemsize,
        along.length,
        along.stride,
        ragged,
        as_flag(descending, "descending"),
        thread_count(threads),
    )
    return along.values, moved


def vote(
    a: ArrayLike,
    threshold: int | None = None,
    out: Array | None = None,
    threads: int | None = None,
    *,
    axis: int = 0,
    ties: Literal["zero", "one"] = "zero",
    circuit: _core.Circuit | None = None,
) -> Any:
    """The bitwise majority, or at-least-`threshold`, of bit vectors along `axis`."""
    array = np.moveaxis(unmasked(a), axis, 0)
    if array.dtype.kind not in "ub":
        raise TypeError(f"weft.vote does not support {array.dtype}: use unsigned integers or bool")
    if ties not in ("zero", "one"):
        raise _core.Error(f"ties must be 'zero' or 'one', not {ties!r}")
    dtype, shape = array.dtype.newbyteorder("="), array.shape[1:]
    if len(array) == 0 or not is_plain(array[:1]) or array.strides[0] % array.itemsize != 0:
        array = np.array(array, dtype, order="C")
    if out is not None:
        check_out(out, shape, dtype)
    result = (
        out if out is not None and can_write(out, array, in_place=False) else np.empty(shape, dtype)
    )
    needed = None if threshold is None else natural(threshold, "threshold")
    _core.vote_rows(
        array.reshape(len(array), result.size),
        result.reshape(-1),
        needed,
        ties == "one",
        circuit,
        thread_count(threads),
    )
    if dtype.kind == "b" and (threshold == 0 or circuit is not None):
        result.reshape(-1).view(np.uint8)[...] &= 1  # a constant 1 sets all eight bits
    if out is None:
        return result if result.ndim > 0 else result[()]
    if result is not out:
        out[...] = result
    return out
