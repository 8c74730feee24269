"""What `weft build` gives, against the best published networks and against plain annealing."""

import json
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from bench.measure import WEFT, Row, process

# The size and depth that five seconds of plain annealing reached, by inputs and k.
ANNEALED = {
    (7, 3): (6, 4),
    (9, 3): (9, 4),
    (10, 3): (12, 5),
    (12, 3): (17, 5),
    (16, 3): (28, 7),
    (10, 4): (8, 4),
    (12, 4): (10, 4),
    (16, 4): (15, 5),
    (20, 4): (24, 6),
    (12, 5): (8, 4),
    (16, 5): (11, 5),
    (20, 5): (16, 5),
    (16, 6): (8, 4),
    (24, 6): (16, 5),
}


@cache
def built(kind: str, n: int, k: int = 2) -> tuple[int, int]:
    """The least size and the least depth, which may be of two networks."""

    def least(goal: str) -> int:
        options = ("-n", n, "-k", k, "--minimize", goal, "-o", "/dev/null", "--json")
        return int(json.loads(process(WEFT, "build", kind, *options).output)[goal])

    return least("size"), least("depth")


@cache
def published(kind: str, n: int) -> tuple[int, int]:
    run = process(WEFT, "search", kind, "-n", n, "--steps", 0, "-o", "/dev/null", "--json")
    summary = json.loads(run.output)
    return summary["published_size"], summary["published_depth"]


def excess(kind: str, sizes: range, measure: int = 0) -> list[int]:
    return [built(kind, n)[measure] - published(kind, n)[measure] for n in sizes]


def worst_share(kind: str, sizes: range, percent: float) -> Row:
    gaps = excess(kind, sizes)
    share = max(100 * gap / published(kind, n)[0] for gap, n in zip(gaps, sizes, strict=True))
    detail = f"{sum(gap <= 0 for gap in gaps)} of {len(sizes)} as small as published"
    what = f"{kind}s of {sizes[0]} to {sizes[-1]}, most extra size"
    return Row(what, share, "%", at_most=percent, detail=detail)


def catalogue(_folder: Path) -> Iterator[Row]:
    middle, large = range(17, 33), range(49, 65)
    yield worst_share("sorter", range(3, 17), 0)
    over = sum(excess("sorter", middle))
    yield Row("sorters of 17 to 32, over the published in all", over, "comparators", at_most=4)
    yield worst_share("sorter", range(33, 49), 1.5)
    over = max(excess("sorter", large))
    yield Row("sorters of 49 to 64, most over the published", over, "comparators", at_most=1)
    records = sum(gap < 0 for gap in excess("sorter", range(3, 65)))
    yield Row("sorters smaller than any published", records, "sizes", at_least=1)
    deeper = sum(gap > 0 for gap in excess("sorter", middle, 1))
    yield Row("sorters of 17 to 32 that are deeper than published", deeper, "sizes", at_most=3)
    yield worst_share("median", range(3, 33), 2)
    yield worst_share("median", range(33, 65), 4)
    for n, k, size in [(128, 2, 1427), (256, 2, 3709), (28, 3, 66), (26, 5, 23)]:
        yield Row(f"sorter of {n}, k = {k}", built("sorter", n, k)[0], "comparators", at_most=size)
    gains = [
        [theirs - ours for ours, theirs in zip(built("sorter", n, k), cell, strict=True)]
        for (n, k), cell in ANNEALED.items()
    ]
    reached = sum(min(gain) >= 0 for gain in gains)
    beaten = sum(min(gain) >= 0 and max(gain) > 0 for gain in gains)
    detail = f"{sum(g[0] > 0 for g in gains)} in size, {sum(g[1] > 0 for g in gains)} in depth"
    yield Row("k-sorters as good as plain annealing's", reached, "cells", at_least=len(gains))
    yield Row("and better", beaten, "cells", at_least=-(-len(gains) // 3), detail=detail)
