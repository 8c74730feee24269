"""The time and memory of `plan` and `build`."""

from collections.abc import Iterator
from pathlib import Path

from bench.measure import WEFT, Row, process


def constructions(folder: Path) -> Iterator[Row]:
    slowest = max(
        (process(WEFT, "plan", kind, "-n", n, "-k", k, repeat=2).seconds, f"{kind} -n {n} -k {k}")
        for kind in ("sorter", "majority")
        for n in (1000, 30000, 10**9)
        for k in (2, 5, 16, 100, 1024, 40000)
    )
    yield Row("slowest `plan`, up to n = 10^9", slowest[0], "s", None, 1, f"`{slowest[1]}`")

    file = folder / "sorter.json"
    runs, sizes = [], []
    for n in (10**5, 10**6):
        runs.append(
            process(WEFT, "build", "sorter", "-n", n, "-k", 1024, "-o", "/dev/null", repeat=9)
        )
        process(WEFT, "build", "sorter", "-n", n, "-k", 1024, "-o", file)
        sizes.append(file.stat().st_size)
    yield Row(
        "`build sorter -k 1024`, n = 10^6 against 10^5",
        runs[1].seconds / runs[0].seconds,
        at_most=15,
        detail=f"{runs[1].seconds:.2f} s, for {sizes[1] / sizes[0]:.1f} times the output",
    )
    yield Row("its peak memory", runs[1].mebibytes, "MiB", at_most=1024)
