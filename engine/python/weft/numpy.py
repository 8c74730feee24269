"""NumPy's order statistics, with its signatures, defaults, warnings and result types.

Weft takes the calls that it can do, and do faster. All others go to NumPy unchanged.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from weft import _stand_in

__all__ = [
    "argpartition",
    "argsort",
    "median",
    "nanmedian",
    "nanpercentile",
    "nanquantile",
    "partition",
    "percentile",
    "quantile",
    "sort",
]

# Kept, so that a program may put these functions in the place of NumPy's.
_NUMPY: dict[str, Callable[..., Any]] = {name: getattr(np, name) for name in __all__}
_NO_VALUE: Any = np._NoValue
_KINDS = (None, "quicksort", "heapsort", "mergesort", "stable")


def _sorted(name: str, a: Any, axis: Any, kind: Any, order: Any, stable: Any) -> Any:
    plain = kind in _KINDS and (stable is None or (kind is None and type(stable) is bool))
    if plain and order is None:
        is_stable = bool(stable) or kind in ("mergesort", "stable")
        if (result := _stand_in.ordered(a, axis, name == "argsort", is_stable)) is not None:
            return result
    # NumPy 1 has no such argument.
    return _NUMPY[name](a, axis, kind, order, **({} if stable is None else {"stable": stable}))


def sort(a: Any, axis: Any = -1, kind: Any = None, order: Any = None, *, stable: Any = None) -> Any:
    """As numpy.sort."""
    return _sorted("sort", a, axis, kind, order, stable)


def argsort(
    a: Any, axis: Any = -1, kind: Any = None, order: Any = None, *, stable: Any = None
) -> Any:
    """As numpy.argsort."""
    return _sorted("argsort", a, axis, kind, order, stable)


def _partitioned(name: str, a: Any, kth: Any, axis: Any, kind: Any, order: Any) -> Any:
    if kind == "introselect" and order is None:
        result = _stand_in.ordered(a, axis, name == "argpartition", False, kth)
        if result is not None:
            return result
    return _NUMPY[name](a, kth, axis, kind, order)


def partition(
    a: Any, kth: Any, axis: Any = -1, kind: Any = "introselect", order: Any = None
) -> Any:
    """As numpy.partition."""
    return _partitioned("partition", a, kth, axis, kind, order)


def argpartition(
    a: Any, kth: Any, axis: Any = -1, kind: Any = "introselect", order: Any = None
) -> Any:
    """As numpy.argpartition."""
    return _partitioned("argpartition", a, kth, axis, kind, order)


def _median(name: str, a: Any, axis: Any, out: Any, overwrite_input: Any, keepdims: Any) -> Any:
    function = _NUMPY[name]
    result = _stand_in.median(function, name == "nanmedian", a, axis, out, keepdims)
    return function(a, axis, out, overwrite_input, keepdims) if result is None else result


def median(
    a: Any, axis: Any = None, out: Any = None, overwrite_input: Any = False, keepdims: Any = False
) -> Any:
    """As numpy.median."""
    return _median("median", a, axis, out, overwrite_input, keepdims)


def nanmedian(
    a: Any,
    axis: Any = None,
    out: Any = None,
    overwrite_input: Any = False,
    keepdims: Any = _NO_VALUE,
) -> Any:
    """As numpy.nanmedian."""
    return _median("nanmedian", a, axis, out, overwrite_input, keepdims)


def _quantile_function(name: str) -> Callable[..., Any]:
    function, skip_nan = _NUMPY[name], name.startswith("nan")
    whole = 100 if name.endswith("percentile") else 1

    def stand_in(
        a: Any,
        q: Any,
        axis: Any = None,
        out: Any = None,
        overwrite_input: Any = False,
        method: Any = "linear",
        keepdims: Any = _NO_VALUE if skip_nan else False,
        *,
        weights: Any = None,
    ) -> Any:
        if weights is not None:
            return function(a, q, axis, out, overwrite_input, method, keepdims, weights=weights)
        result = _stand_in.quantile(function, skip_nan, whole, a, q, axis, out, method, keepdims)
        if result is None:
            return function(a, q, axis, out, overwrite_input, method, keepdims)
        return result

    stand_in.__name__ = stand_in.__qualname__ = name
    stand_in.__doc__ = f"As numpy.{name}."
    return stand_in


quantile = _quantile_function("quantile")
percentile = _quantile_function("percentile")
nanquantile = _quantile_function("nanquantile")
nanpercentile = _quantile_function("nanpercentile")
