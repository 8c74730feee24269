"""Brings NumPy arrays into the form that the kernels take, copying only where it must."""

import math
import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from weft import _core

Array = NDArray[Any]

_KEY_TYPES = frozenset(map(np.dtype, ["i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f4", "f8"]))


def has_mask(a: object) -> bool:
    """Whether `a`, or anything in its nested sequences, is masked as by NumPy or astropy."""
    if isinstance(a, Sequence) and not isinstance(a, str | bytes | memoryview | range):
        return not set(map(type, a)) <= {int, float, bool, np.ndarray} and any(map(has_mask, a))
    mask = getattr(a, "mask", None)
    return mask is not None and not callable(mask)


def unmasked(a: ArrayLike) -> Array:
    if has_mask(a) or has_mask(array := np.asanyarray(a)):
        raise TypeError("weft does not support a mask here: fill it first, with NaN for example")
    return np.asarray(array)


def as_flag(value: bool, name: str) -> bool:
    if isinstance(value, str | bytes):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def as_keys(a: ArrayLike) -> Array:
    array = unmasked(a)
    if array.dtype in _KEY_TYPES:
        return array
    if array.dtype.kind not in "iuf" or array.dtype.newbyteorder("=") not in _KEY_TYPES:
        raise TypeError(
            f"weft does not support {array.dtype}: use 8 to 64-bit integers, float32 or float64"
        )
    return array.astype(array.dtype.newbyteorder("="))


def natural(value: int, name: str) -> int:
    if not 0 <= operator.index(value) < 2**63:
        raise _core.Error(f"{name} must be from 0 to 2**63 - 1, not {value}")
    return operator.index(value)


def thread_count(threads: int | None) -> int:
    return 0 if threads is None else natural(threads, "threads")


def as_offsets(offsets: ArrayLike, values: Array) -> Array:
    array = unmasked(offsets)
    if values.ndim != 1 or array.ndim != 1 or array.size == 0 or array.dtype.kind not in "iu":
        raise _core.Error("ragged rows need 1-D values and 1-D integer offsets that start at 0")
    return array.astype(np.uintp)


def is_plain(array: Array) -> bool:
    flags = array.flags
    return flags.c_contiguous and flags.aligned and array.dtype.isnative


def can_write(target: Array, values: Array, in_place: bool) -> bool:
    """Whether a kernel that reads `values` can write straight into `target`."""
    if not is_plain(target):
        return False
    if target is values or np.may_share_memory(target, values):
        return in_place and (target is values or target.ctypes.data == values.ctypes.data)
    return True


def check_out(out: Array, shape: tuple[int, ...], dtype: np.dtype[Any]) -> None:
    if not isinstance(out, np.ndarray) or out.dtype.newbyteorder("=") != dtype:
        raise TypeError(f"out must be an array of {dtype}, not {getattr(out, 'dtype', type(out))}")
    unmasked(out)
    if out.shape != shape or not out.flags.writeable:
        raise _core.Error(f"out must be writable and have the shape {shape}")


class Along:
    """An array as C-order slabs around one axis. Transposed arrays need no copy for that."""

    def __init__(self, array: Array, axis: int | None) -> None:
        if axis is None:
            array, axis = array.reshape(-1), 0
        if not -array.ndim <= operator.index(axis) < array.ndim:
            raise getattr(np, "exceptions", np).AxisError(axis, array.ndim)
        self.shape = array.shape
        self.axis = place = axis % array.ndim
        self.order: list[int] | None = None
        if not array.flags.c_contiguous:
            order = sorted(range(array.ndim), key=lambda i: -array.strides[i])
            if array.transpose(order).flags.c_contiguous:
                array, self.order, place = array.transpose(order), order, order.index(place)
        self.values = array if is_plain(array) else np.array(array, order="C")
        self.length = array.shape[place]
        self.stride = math.prod(array.shape[place + 1 :])

    def view(self, array: Array) -> Array:
        """An array that has the original's axes, with them in the order of `values`."""
        return array if self.order is None else array.transpose(self.order)

    def empty(self, shape: tuple[int, ...], dtype: np.dtype[Any]) -> Array:
        """A new array whose `view` is C-contiguous."""
        if self.order is None:
            return np.empty(shape, dtype)
        return np.empty([shape[i] for i in self.order], dtype).transpose(np.argsort(self.order))
