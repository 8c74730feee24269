"""Batches against NumPy, in one process and taking turns."""

import json
import math
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import bottleneck
import numpy as np
import weft
from numpy.typing import NDArray

from bench import plot
from bench.measure import BUILD, Row, process, rates

Array = NDArray[Any]
Work = Callable[[Array], object]
MAIN_TYPES = ("int32", "float32")
# Powers of two suit a bitonic network best, and the lengths just past them worst.
LONG = tuple(n for k in range(8, 17) for n in (2**k, 2**k + 2**k // 50, 3 * 2**k // 2))[1:-2]


def random_array(dtype: str, *shape: int) -> Array:
    rng = np.random.default_rng(0)
    if dtype.startswith("float"):
        return rng.standard_normal(shape).astype(dtype)
    return rng.integers(0, 2**64, shape, np.uint64).astype(dtype)


def times(source: Array, *works: Work, repeat: int = 30) -> list[float]:
    """The best time of each, always on a fresh copy of `source`."""
    array, best = source.copy(), [math.inf] * len(works)
    for _ in range(repeat):
        for i, work in enumerate(works):
            array[...] = source
            start = time.perf_counter()
            work(array)
            best[i] = min(best[i], time.perf_counter() - start)
    return best


def in_place(array: Array) -> object:
    return weft.sort(array, out=array, threads=1)


def gain(
    dtype: str, n: int, peer: Work = np.ndarray.sort, ours: Work = in_place, repeat: int = 30
) -> float:
    rows = max(1, (256 << 10) // np.dtype(dtype).itemsize // n)
    theirs, mine = times(random_array(dtype, rows, n), peer, ours, repeat=repeat)
    return theirs / mine


def worst(
    what: str, gains: dict[tuple[str, int], float], lengths: Iterable[int], target: float
) -> Row:
    cells = {(dtype, n): gains[dtype, n] for n in lengths for dtype in MAIN_TYPES}
    dtype, n = min(cells, key=lambda cell: cells[cell])
    detail = f"worst: {dtype}, {n}; best: {max(cells.values()):.1f}x"
    return Row(what, cells[dtype, n], at_least=target, detail=detail)


def listed(gains: dict[int, float]) -> str:
    return ", ".join(f"{n}: {value:.1f}x" for n, value in gains.items())


def sorts(_: Path) -> Iterator[Row]:
    gains = {(t, n): gain(t, n) for t in MAIN_TYPES for n in (*range(2, 257), *LONG)}
    yield worst("sort rows of up to 8, against NumPy", gains, range(2, 9), 8)
    for n, target in ((16, 5), (32, 3), (64, 2)):
        yield worst(f"rows of {n}", gains, [n], target)
    yield worst("every length up to 256", gains, range(2, 257), 1)
    yield worst("longer rows, to 65536", gains, LONG, 0.7)
    plot.speed_against_length(gains, BUILD / "speed.svg")

    def stable(array: Array) -> object:
        return array.argsort(kind="stable")

    gains = {
        (t, n): gain(t, n, stable, lambda a: weft.argsort(a, threads=1), 15)
        for t in MAIN_TYPES
        for n in range(2, 33)
    }
    yield worst("stable argsort, rows up to 32", gains, range(2, 33), 5)

    for dtype in ("int8", "int16", "int64", "float64"):
        others = {n: gain(dtype, n, repeat=10) for n in (8, 16, 64, 256, 4096, 32768)}
        yield Row(f"{dtype}, rows of 16", others[16], detail=listed(others))

    # Both libraries choose their instructions when they are loaded.
    narrow = (
        "WEFT_ISA=avx2",
        "NPY_DISABLE_CPU_FEATURES=X86_V4 AVX512_ICL AVX512_SPR AVX512F AVX512_SKX",
    )
    command = ("env", *narrow, sys.executable, "-m", "bench.rows", "int32")
    others = dict(json.loads(process(*command).output)["int32"])
    yield Row("AVX2 against AVX2, int32, rows of 16", others[16], detail=listed(others))

    rate = rates("_rows/", repetitions=5)
    for peer, name in (("std", "std::sort"), ("vqsort", "vqsort")):
        lengths = (4, 16, 64, 256, 1024, 4096)
        others = {n: rate[f"weft_rows/{n}"] / rate[f"{peer}_rows/{n}"] for n in lengths}
        yield Row(f"against {name} from C++, int32, rows of 16", others[16], detail=listed(others))


def large_arrays(_: Path) -> Iterator[Row]:
    gains, peers, readings = {}, {}, {}
    for dtype in MAIN_TYPES:
        for n in (9, 25):
            numpy, other, reading, mine = times(
                random_array(dtype, n, 10**6),
                lambda a: np.median(a, axis=0),
                lambda a: bottleneck.median(a, axis=0),
                np.max,
                lambda a: weft.median(a, axis=0, threads=1),
                repeat=5,
            )
            gains[dtype, n], peers[dtype, n] = numpy / mine, other / mine
            readings[dtype, n] = mine / reading
    yield worst("median of 9 or 25 frames of a million pixels", gains, (9, 25), 20)
    yield Row("the same against bottleneck, at worst", min(peers.values()))
    yield Row("25 frames of int32, in the time of reading them once", readings["int32", 25])

    source = random_array("float32", 64 << 20)
    target, costs = source.copy(), {}
    for n in (2, 5, 8, 16, 31, 32):
        rows = source[: len(source) // n * n].reshape(-1, n)
        copy, mine = times(
            rows, lambda a: np.copyto(target[: a.size], a.ravel()), in_place, repeat=5
        )
        costs[n] = mine / copy
    yield Row(
        "sort 256 MiB of float32, in the time of memcpy",
        max(costs.values()),
        at_most=1.5,
        detail=listed(costs),
    )

    one, two = times(
        random_array("float32", 16384, 256), in_place, lambda a: weft.sort(a, out=a, threads=2)
    )
    yield Row("two threads against one, rows of 256", one / two, at_least=1.7)

    script = "import numpy, weft; a = numpy.ones((1 << 21, 32), 'f4'); {}"
    idle, busy = (
        process(sys.executable, "-c", script.format(work)).mebibytes
        for work in ("", "weft.sort(a, out=a)")
    )
    yield Row("memory beyond the array, in place", busy - idle, "MiB", at_most=16)


if __name__ == "__main__":
    lengths = (8, 16, 32, 64, 256, 4096)
    print(json.dumps({dtype: [(n, gain(dtype, n)) for n in lengths] for dtype in sys.argv[1:]}))
