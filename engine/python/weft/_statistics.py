"""Medians, quantiles and trimmed means.

They work along the last axis by default, where NumPy's take the whole array. A row with a NaN gives
NaN, unless those are skipped; masked values always are. A result between two values is float64 for
integers and booleans, and otherwise of the array's type.
"""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from weft import _core
from weft._inputs import Array, Axis, Values, as_flag, unmasked
from weft._rows import Job, Operation, run

Middle = Literal["mean", "low", "high"]
_MIDDLES = {
    "mean": Operation.MEAN_MEDIAN,
    "low": Operation.LOW_MEDIAN,
    "high": Operation.HIGH_MEDIAN,
}


def _median_job(middle: str, skip_nan: bool, network: _core.Network | None, trust: bool) -> Job:
    if middle not in _MIDDLES:
        raise _core.Error(f"middle must be 'mean', 'low' or 'high', not {middle!r}")
    return Job(_MIDDLES[middle], skip_nan=skip_nan, network=network, trust=as_flag(trust, "trust"))


def quantile_job(
    q: ArrayLike,
    method: str,
    skip_nan: bool,
    network: _core.Network | None = None,
    trust: bool = False,
) -> Job:
    shares = unmasked(q, "q")
    if shares.dtype.kind not in "iuf" or not isinstance(method, str):
        raise TypeError("q must be numbers, and the method a string")
    if shares.ndim > 1:
        raise _core.Error(f"q must be a number or a list of them, not of the shape {shares.shape}")
    return Job(
        Operation.QUANTILE,
        "first" if shares.ndim == 1 else None,
        shares=shares.astype(np.float64).reshape(-1).tolist(),
        method=method,
        skip_nan=skip_nan,
        network=network,
        trust=as_flag(trust, "trust"),
    )


def median(
    a: Values,
    axis: Axis = -1,
    out: Array | None = None,
    threads: int | None = None,
    *,
    middle: Middle = "mean",
    keepdims: bool = False,
    offsets: Values | None = None,
    network: _core.Network | None = None,
    trust: bool = False,
) -> Any:
    """The median along the last axis, or `axis`. A low or high middle keeps the type of `a`."""
    return run(_median_job(middle, False, network, trust), a, axis, out, threads, offsets, keepdims)


def nanmedian(
    a: Values,
    axis: Axis = -1,
    out: Array | None = None,
    threads: int | None = None,
    *,
    middle: Middle = "mean",
    keepdims: bool = False,
    offsets: Values | None = None,
    network: _core.Network | None = None,
    trust: bool = False,
) -> Any:
    """The median of the values that are not NaN or NaT."""
    return run(_median_job(middle, True, network, trust), a, axis, out, threads, offsets, keepdims)


def quantile(
    a: Values,
    q: ArrayLike,
    axis: Axis = -1,
    out: Array | None = None,
    threads: int | None = None,
    *,
    method: str = "linear",
    keepdims: bool = False,
    offsets: Values | None = None,
    network: _core.Network | None = None,
    trust: bool = False,
) -> Any:
    """Quantiles by any of NumPy's methods. Several `q` make the result's first axis."""
    job = quantile_job(q, method, False, network, trust)
    return run(job, a, axis, out, threads, offsets, keepdims)


def nanquantile(
    a: Values,
    q: ArrayLike,
    axis: Axis = -1,
    out: Array | None = None,
    threads: int | None = None,
    *,
    method: str = "linear",
    keepdims: bool = False,
    offsets: Values | None = None,
    network: _core.Network | None = None,
    trust: bool = False,
) -> Any:
    """Quantiles of the values that are not NaN or NaT."""
    job = quantile_job(q, method, True, network, trust)
    return run(job, a, axis, out, threads, offsets, keepdims)


def trimmed_mean(
    a: Values,
    proportion: float,
    axis: Axis = -1,
    out: Array | None = None,
    threads: int | None = None,
    *,
    skip_nan: bool = False,
    keepdims: bool = False,
    offsets: Values | None = None,
    network: _core.Network | None = None,
    trust: bool = False,
) -> Any:
    """The mean of a row of n without its int(proportion * n) lowest and as many highest values."""
    job = Job(
        Operation.TRIMMED_MEAN,
        shares=[float(proportion)],
        skip_nan=as_flag(skip_nan, "skip_nan"),
        network=network,
        trust=as_flag(trust, "trust"),
    )
    return run(job, a, axis, out, threads, offsets, keepdims)
