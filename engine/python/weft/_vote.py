"""Majority votes on bit vectors, and on vectors of +1 and -1."""

from typing import Any, Literal

import numpy as np

from weft import _core
from weft._inputs import Array, Values, check_out, native, natural, thread_count, unmasked


def _is_plain(array: Array) -> bool:
    flags = array.flags
    return flags.c_contiguous and flags.aligned and array.dtype.isnative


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
    array = np.moveaxis(unmasked(a, "the array of a vote"), axis, 0)
    if array.dtype.kind not in "ubi":
        raise TypeError(f"weft.vote does not support {array.dtype}: use integers or bool")
    if ties not in ("zero", "one"):
        raise _core.Error(f"ties must be 'zero' or 'one', not {ties!r}")
    dtype, shape = native(array.dtype), array.shape[1:]
    if len(array) == 0 or not _is_plain(array[:1]) or array.strides[0] % array.itemsize != 0:
        array = np.array(array, dtype, order="C")
    if out is not None:
        check_out(out, shape, dtype)
        unmasked(out, "out")
    direct = out is not None and _is_plain(out) and not np.may_share_memory(out, array)
    result = out if direct and out is not None else np.empty(shape, dtype)
    _core.vote_rows(
        array.reshape(len(array), result.size),
        result.reshape(-1),
        None if threshold is None else natural(threshold, "threshold"),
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
