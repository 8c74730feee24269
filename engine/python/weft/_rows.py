"""Runs a job on the rows of an array: shapes the result, and lends it to the C++ library as a view.

The library wants a result with the array's dimensions, and a row's results along its first axis.
"""

import enum
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from weft import _core
from weft._inputs import (
    Array,
    Axis,
    Values,
    as_axes,
    as_offsets,
    check_keys,
    check_out,
    native,
    split_mask,
    thread_count,
)


class Operation(enum.IntEnum):
    """weft::detail::Operation"""

    SORT = 0
    ARGSORT = 1
    SELECT = 2
    TOPK = 3
    MEAN_MEDIAN = 4
    LOW_MEDIAN = 5
    HIGH_MEDIAN = 6
    ARGTOPK = 7
    QUANTILE = 8
    TRIMMED_MEAN = 9


_STEPWISE = ("lower", "higher", "nearest", "inverted_cdf", "closest_observation")
_INT64, _FLOAT64 = np.dtype(np.int64), np.dtype(np.float64)


@dataclass(slots=True)
class Job:
    operation: Operation
    # Where the result has the axis of a row's results: in the row's place, first, or nowhere.
    listed: Literal["inside", "first"] | None = None
    k: int = 0
    ranks: Sequence[int] = ()
    shares: Sequence[float] = ()
    method: str = "linear"
    descending: bool = False
    skip_nan: bool = False
    network: _core.Network | None = None
    trust: bool = False
    dtype: np.dtype[Any] | None = None  # of the result, if not the usual one
    watches_overflow: bool = False
    overflowed: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.network, _core.Network | None):
            raise TypeError(f"network must be a weft.Network, not {type(self.network).__name__}")

    def results(self, length: int) -> int:
        if self.operation <= Operation.ARGSORT:
            return length
        return (self.k or len(self.ranks) or len(self.shares)) if self.listed else 1

    def result_type(self, keys: np.dtype[Any]) -> np.dtype[Any]:
        if self.dtype is not None:
            return self.dtype
        if self.operation == Operation.ARGSORT:
            return _INT64
        averages = self.operation == Operation.MEAN_MEDIAN or (
            self.operation >= Operation.QUANTILE and self.method not in _STEPWISE
        )
        return _FLOAT64 if averages and keys.kind in "biu" else native(keys)


class Rows:
    """An array's rows, and the shape of a job's result on them."""

    def __init__(
        self, job: Job, a: Values, axis: Axis, offsets: Values | None, keepdims: bool
    ) -> None:
        values, mask = split_mask(a)
        values = check_keys(values)
        axes = as_axes(axis, values.ndim)
        if not axes:  # each value is a row
            axes, keepdims = [values.ndim], False
            values, mask = values[..., None], None if mask is None else mask[..., None]
        self.job, self.values, self.mask, self.axes = job, values, mask, axes
        self.offsets = None if offsets is None else as_offsets(offsets, values)
        self.length = math.prod([values.shape[i] for i in axes])
        self.results = job.results(self.length)
        if job.k > self.length:
            raise _core.Error(f"k = {job.k} is more than a row of {self.length}")

        sizes, strides = values.shape, values.strides
        if self.offsets is not None and job.operation > Operation.ARGSORT:
            sizes, strides, axes = (len(self.offsets) - 1, 0), (2, 1), [1]
        self.first_axis = axes[0]
        inside = axes[0] if job.listed == "inside" else None
        shown = [i for i in range(len(sizes)) if keepdims or i not in axes or i == inside]
        shape = [self.results if i == inside else 1 if i in axes else sizes[i] for i in shown]
        self.index = [slice(None) if i in shown else None for i in range(len(sizes))]
        # The result's axes lie in memory in the order of the array's.
        self.spacing: list[float] = [abs(strides[i]) for i in shown]
        if job.listed == "first":
            shape, self.spacing = [self.results, *shape], [math.inf, *self.spacing]
        self.shape = tuple(shape)

    def empty(self, dtype: np.dtype[Any]) -> Array:
        if self.values.flags.c_contiguous:
            return np.empty(self.shape, dtype)
        order = sorted(range(len(self.shape)), key=lambda i: -self.spacing[i])
        places = [order.index(i) for i in range(len(order))]
        return np.empty([self.shape[i] for i in order], dtype).transpose(places)

    def view(self, result: Array) -> Array:
        """The result as the library wants it."""
        if self.job.listed == "first":
            return result[(slice(None), *self.index)].swapaxes(0, self.first_axis + 1)[0, ...]
        return result[tuple(self.index)]

    def can_write(self, target: Array) -> bool:
        if self.mask is not None and np.may_share_memory(target, self.mask):
            return False
        return not np.may_share_memory(target, self.values) or (
            self.job.operation == Operation.SORT
            and target.__array_interface__ == self.values.__array_interface__
        )

    def run(self, target: Array, indices: Array | None, threads: int | None) -> None:
        job, offsets = self.job, self.offsets
        mask = self.mask if self.mask is not None and self.mask.any() else None
        first, second = (target, None) if indices is None else (self.view(indices), target)
        job.overflowed = _core.run_rows(
            job, self.values, mask, self.axes, offsets, first, second, thread_count(threads)
        )

    def missing(self, mask: Array) -> Array:
        """Where the masked array's rows have too few values for a result."""
        job, missing = self.job, self.empty(np.dtype(bool))
        if job.operation == Operation.SELECT:
            needed = np.array([rank + 1 if rank >= 0 else -rank for rank in job.ranks])
        else:
            needed = np.arange(self.results) + 1 if job.listed == "inside" else np.ones(1, int)
        if self.offsets is None:
            counts = self.length - np.count_nonzero(mask, tuple(self.axes), keepdims=True)
            needed = needed.reshape(-1, *[1] * (mask.ndim - 1 - self.first_axis))
            self.view(missing)[...] = counts < needed
            return missing
        offsets = self.offsets.astype(np.intp)
        counts = np.diff(np.concatenate([[0], np.cumsum(~mask)])[offsets])
        if job.operation != Operation.SORT:
            self.view(missing)[...] = counts[:, None] < needed
            return missing
        ends, inside = offsets[:-1] + counts, slice(offsets[0], offsets[-1])
        missing[...] = mask
        missing[inside] = np.repeat(ends, np.diff(offsets)) < needed[inside]
        return missing


def run(
    job: Job,
    a: Values,
    axis: Axis,
    out: Array | None = None,
    threads: int | None = None,
    offsets: Values | None = None,
    keepdims: bool = False,
) -> Any:
    rows = Rows(job, a, axis, offsets, keepdims)
    dtype = job.result_type(rows.values.dtype)
    masks = rows.mask is not None and job.operation != Operation.ARGSORT
    out_has_mask = out is not None and split_mask(out)[1] is not None
    if out is not None:
        check_out(out, rows.shape, dtype)
        if masks and not out_has_mask:
            raise TypeError("the array has a mask, so out must have one too")
    direct = out is not None and rows.can_write(rows.view(np.asarray(out)))
    result: Any = np.asarray(out) if direct else rows.empty(dtype)
    indices = rows.empty(_INT64) if job.operation == Operation.ARGTOPK else None
    rows.run(rows.view(result), indices, threads)

    missing = rows.missing(rows.mask) if masks and rows.mask is not None else False
    if out is None:
        result = np.ma.MaskedArray(result, missing) if masks else result
        result = result if result.ndim > 0 else result[()]
    else:
        if not direct:
            np.asarray(out)[...] = result
        result = out
        if out_has_mask:
            result.mask = missing
    return result if indices is None else (result, indices)
