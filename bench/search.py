"""How soon `weft search` finds the best known networks, beside SorterHunter.

WEFT_SORTERHUNTER names that program's binary. It is stopped at 12 times Weft's median time, which
is enough to tell whether the target is met.
"""

import json
import math
import os
import re
import statistics
import subprocess
import threading
import time
from collections.abc import Iterator
from pathlib import Path

from bench.catalogue import published
from bench.measure import WEFT, Row, process

SEEDS = range(1, 6)
PATIENCE = 12
# Its symmetric search from a greedy prefix, with the weights that its author suggests.
HUNTER_SETTINGS = {
    "Symmetric": 1,
    "PrefixType": 2,
    "GreedyPrefixSize": 10,
    "EscapeRate": 1000,
    "MaxMutations": 2,
    "WeigthRemovePair": 1,
    "WeigthSwapPairs": 1,
    "WeigthReplacePair": 0,
    "WeightCrossPairs": 1,
    "WeightSwapIntersectingPairs": 2,
    "WeightReplaceHalfPair": 1,
}


def fresh_search(kind: str, n: int) -> list[object]:
    return [WEFT, "search", kind, "-n", n, "--minimize", "size", "--fresh", "-o", "/dev/null"]


def weft_seconds(kind: str, n: int, size: int, seed: int) -> float:
    options = ("--target", size, "--seed", seed, "--threads", 1, "--time-limit", 20)
    run = process(*fresh_search(kind, n), *options, codes=(0, 3))
    return run.seconds if run.code == 0 else math.inf


def hunter_seconds(program: str, folder: Path, n: int, size: int, seed: int, limit: float) -> float:
    settings = folder / "settings.txt"
    values = {"Ninputs": n, "RandomSeed": seed, **HUNTER_SETTINGS}
    settings.write_text("".join(f"{key}={value}\n" for key, value in values.items()))
    start = time.perf_counter()
    command = ["stdbuf", "-oL", program, str(settings)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as run:
        timer = threading.Timer(limit, run.kill)
        timer.start()
        sizes = (re.search(r"'L':(\d+)", line) for line in run.stdout or ())
        reached = any(found and int(found[1]) <= size for found in sizes)
        seconds = time.perf_counter() - start
        timer.cancel()
        run.kill()
    return seconds if reached else math.inf


def listed(times: list[float]) -> str:
    return ", ".join("not reached" if math.isinf(t) else f"{t:.2f}" for t in sorted(times))


def race(folder: Path, kind: str, n: int, size: int) -> Iterator[Row]:
    ours = [weft_seconds(kind, n, size, seed) for seed in SEEDS]
    median = statistics.median(ours)
    yield Row(f"{kind} of {n} in {size}, median of five seeds", median, "s", detail=listed(ours))
    program = os.environ.get("WEFT_SORTERHUNTER")
    if kind == "sorter" and program and math.isfinite(median):
        limit = PATIENCE * median
        theirs = [hunter_seconds(program, folder, n, size, seed, limit) for seed in SEEDS]
        stopped = math.isinf(statistics.median(theirs))
        yield Row(
            "against SorterHunter" + (", at least" if stopped else ""),
            min(statistics.median(theirs), limit) / median,
            at_least=10,
            detail=f"stopped at {limit:.1f} s: {listed(theirs)}",
        )


def mutant_rate(threads: int) -> float:
    options = ("--threads", threads, "--time-limit", 2, "--json")
    result = json.loads(process(*fresh_search("sorter", 24), *options).output)
    return float(result["steps"] / result["seconds"])


def scaling() -> Row:
    turns = [(mutant_rate(1), mutant_rate(2)) for _ in range(3)]
    one, two = (max(rates) for rates in zip(*turns, strict=True))
    detail = f"{one / 1e6:.1f} million a second on one, for 24 inputs"
    return Row("mutants of two threads, against one", two / one, at_least=1.8, detail=detail)


def from_nothing() -> Row:
    """On two threads, for 25 s each."""
    gaps = {}
    for n in range(49, 65):
        options = ("--threads", 2, "--time-limit", 25, "--json")
        target = published("sorter", n)[0]
        run = process(*fresh_search("sorter", n), *options, "--target", target, codes=(0, 3))
        gaps[n] = json.loads(run.output)["size"] - target
    what = "49 to 64 inputs from nothing, in 25 s: most over the published"
    detail = ", ".join(f"{n}: {gap}" for n, gap in gaps.items())
    return Row(what, max(gaps.values()), "comparators", at_most=3, detail=detail)


def search(folder: Path) -> Iterator[Row]:
    if "WEFT_SORTERHUNTER" not in os.environ:
        print("(skipped SorterHunter: WEFT_SORTERHUNTER is not set)")
    yield from race(folder, "sorter", 16, 60)
    yield from race(folder, "sorter", 20, 91)
    yield from race(folder, "median", 11, 25)
    yield scaling()
    yield from_nothing()
