"""What `weft build` gives, against the best published networks and against plain annealing.

`python -m bench.catalogue` prints the tables of docs/searching.md.
"""

import json
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from bench.measure import WEFT, Row, corpus, process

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


def published(kind: str) -> dict[int, tuple[int, int]]:
    best: dict[int, tuple[int, int]] = {}
    for file in corpus(kind + "s"):
        n, size, depth = map(int, file.stem.split("_")[1:4])
        held = best.get(n, (size, depth))
        best[n] = min(held[0], size), min(held[1], depth)
    return best


def gaps(kind: str, sizes: range, percent: float, layers: int | None) -> Iterator[Row]:
    best = published(kind)
    if not best:
        return
    what = f"{'odd ' if sizes.step == 2 else ''}{kind}s of {sizes[0]} to {sizes[-1]}"
    excess = {n: 100 * (built(kind, n)[0] / best[n][0] - 1) for n in sizes}
    equal = sum(gap <= 0 for gap in excess.values())
    detail = f"{equal} of {len(sizes)} as small as published"
    yield Row(f"{what}, most extra size", max(excess.values()), "%", None, percent, detail)
    if layers is not None:
        extra = [built(kind, n)[1] - best[n][1] for n in sizes]
        detail = f"{sum(gap <= 0 for gap in extra)} of {len(sizes)} as shallow"
        yield Row(f"{what}, most extra depth", max(extra), "layers", None, layers, detail)


def catalogue(_folder: Path) -> Iterator[Row]:
    yield from gaps("sorter", range(2, 17), 0, 0)
    yield from gaps("sorter", range(17, 33), 2, 1)
    yield from gaps("sorter", range(33, 65), 3, 1)
    yield from gaps("median", range(3, 14, 2), 0, None)
    yield from gaps("median", range(15, 26, 2), 5, None)
    yield from gaps("median", range(27, 50, 2), 10, None)
    gains = [
        [theirs - ours for ours, theirs in zip(built("sorter", n, k), cell, strict=True)]
        for (n, k), cell in ANNEALED.items()
    ]
    reached = sum(min(gain) >= 0 for gain in gains)
    beaten = sum(min(gain) >= 0 and max(gain) > 0 for gain in gains)
    detail = f"{sum(g[0] > 0 for g in gains)} in size, {sum(g[1] > 0 for g in gains)} in depth"
    yield Row("k-sorters as good as plain annealing's", reached, "cells", at_least=len(gains))
    yield Row("and better", beaten, "cells", at_least=-(-len(gains) // 3), detail=detail)


def print_tables() -> None:
    def cell(cost: tuple[int, int]) -> str:
        return f"{cost[0]} / {cost[1]}"

    sorters, medians = published("sorter"), published("median")
    for n in sorted(medians):
        costs = built("sorter", n), sorters[n], built("median", n), medians[n]
        print(f"| {n} | {' | '.join(map(cell, costs))} |")
    for kind in ("sorter", "median"):
        print(f"\n{kind}s, for k = 3 to 8:")
        for n in range(4, 33):
            cells = (cell(built(kind, n, k)) if n > k else "" for k in range(3, 9))
            print(f"| {n} | {' | '.join(cells)} |")


if __name__ == "__main__":
    print_tables()
