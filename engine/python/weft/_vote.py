"""Majority votes on bit vectors, and on vectors of +1 and -1."""

import math
from collections.abc import Iterator
from typing import Any, Literal

import numpy as np

from weft import _core
from weft._inputs import (
    Array,
    Values,
    check_out,
    native,
    natural,
    plain_bools,
    thread_count,
    unmasked,
)

_PART_BYTES = 4 << 20


def _is_plain(array: Array) -> bool:
    flags = array.flags
    return flags.c_contiguous and flags.aligned and array.dtype.isnative


def _plain_parts(array: Array, first: int = 0) -> Iterator[tuple[int, Array]]:
    """Stretches of the flattened vectors, each with its place. Strided ones are copied in turn."""
    size = math.prod(array.shape[1:])
    if len(array) > 0 and _is_plain(array[:1]) and array.strides[0] % array.itemsize == 0:
        yield first, array.reshape(len(array), size)
    elif array.nbytes <= _PART_BYTES or array.ndim == 1:
        yield first, np.array(array, native(array.dtype), order="C").reshape(len(array), size)
    else:
        step = _PART_BYTES * array.shape[1] // array.nbytes
        for i in range(0, array.shape[1], max(step, 1)):
            part = array[:, i : i + step] if step > 0 else array[:, i]
            yield from _plain_parts(part, first + i * size // array.shape[1])


def vote(
    a: Values,
    threshold: int | None = None,
    out: Array | None = None,
    threads: int | None = None,
    *,
    axis: int = 0,
    ties: Literal["zero", "one"] = "zero",
    circuit: _core.Circuit | None = None,
) -> Any:
    """The bitwise majority, or at-least-`threshold`, of bit vectors along `axis`.

    Signed integers must all be +1 or -1. So is their result, but a tie gives 0 by default.
    """
    array = np.moveaxis(plain_bools(unmasked(a, "the array of a vote")), axis, 0)
    if array.dtype.kind not in "ubi":
        raise TypeError(f"weft.vote does not support {array.dtype}: use integers or bool")
    if ties not in ("zero", "one"):
        raise _core.Error(f"ties must be 'zero' or 'one', not {ties!r}")
    dtype, shape = native(array.dtype), array.shape[1:]
    if out is not None:
        check_out(out, shape, dtype)
        unmasked(out, "out")
    direct = out is not None and _is_plain(out) and not np.may_share_memory(out, array)
    result = out if direct and out is not None else np.empty(shape, dtype)
    needed = None if threshold is None else natural(threshold, "threshold")
    for first, vectors in _plain_parts(array):
        part = result.reshape(-1)[first : first + vectors.shape[1]]
        _core.vote_rows(vectors, part, first, needed, ties == "one", circuit, thread_count(threads))
    if dtype.kind == "b" and (threshold == 0 or circuit is not None):
        result.reshape(-1).view(np.uint8)[...] &= 1  # a constant 1 sets all eight bits
    if out is None:
        return result if result.ndim > 0 else result[()]
    if result is not out:
        out[...] = result
    return out
