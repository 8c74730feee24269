"""Median and rank filters, as in scipy.ndimage. NaN sorts last in a window."""

import math
from collections.abc import Sequence
from typing import Any, SupportsIndex

import numpy as np

from weft import _core
from weft._inputs import (
    Array,
    Values,
    as_rank,
    check_keys,
    check_out,
    native,
    natural,
    thread_count,
    unmasked,
)

Size = SupportsIndex | Sequence[SupportsIndex] | Array

# weft::Border, with SciPy's other names for three of them
_BORDERS = {"reflect": 0, "mirror": 1, "nearest": 2, "wrap": 3, "constant": 4}
_BORDERS |= {"grid-mirror": 0, "grid-wrap": 3, "grid-constant": 4}


def _window(size: Any, ndim: int) -> list[int]:
    return [natural(each, "a size") for each in (size if np.ndim(size) > 0 else [size] * ndim)]


def _fill(cval: Any, dtype: np.dtype[Any]) -> Array:
    if dtype.kind in "iu" and not np.iinfo(dtype).min <= cval <= np.iinfo(dtype).max:
        raise _core.Error(f"cval = {cval} does not fit {dtype}")
    return np.array([cval], dtype)


def rank_filter(
    a: Values,
    rank: SupportsIndex,
    size: Size,
    mode: str = "reflect",
    threads: int | None = None,
    *,
    cval: Any = 0,
    out: Array | None = None,
) -> Array:
    """The value at place `rank` of the sorted window around each element, in 1 to 3 dimensions.

    `size` is the window's length along every axis, or along each. `mode` says what lies past the
    edges: "reflect", "mirror", "nearest", "wrap", or "constant" for `cval`.
    """
    values = check_keys(unmasked(a, "the array of a filter"))
    if mode not in _BORDERS:
        raise _core.Error(f"mode must be one of {', '.join(_BORDERS)}, not {mode!r}")
    dtype = native(values.dtype)
    fill = _fill(cval if mode.endswith("constant") else 0, dtype)
    if out is not None:
        check_out(out, values.shape, dtype)
        unmasked(out, "out")
    direct = out is not None and not np.may_share_memory(out, values)
    result = out if direct and out is not None else np.empty_like(values, dtype)
    window = _window(size, values.ndim)
    _core.filter_ranks(
        values, window, as_rank(rank), result, _BORDERS[mode], fill, thread_count(threads)
    )
    if out is None or direct:
        return result
    out[...] = result
    return out


def median_filter(
    a: Values,
    size: Size,
    mode: str = "reflect",
    threads: int | None = None,
    *,
    cval: Any = 0,
    out: Array | None = None,
) -> Array:
    """The median of the window around each element; of two middle values, the higher."""
    values = unmasked(a, "the array of a filter")
    rank = math.prod(_window(size, values.ndim)) // 2
    return rank_filter(values, rank, size, mode, threads, cval=cval, out=out)
