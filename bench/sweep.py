"""Whatever `weft build` gives, from the bare file: each kind at sizes and arities drawn at random.

WEFT_SWEEP is the number of models, and WEFT_SEED chooses them.
"""

import json
import os
import random
from collections.abc import Iterator
from pathlib import Path

from bench import cadical
from bench.hard import built
from bench.measure import WEFT, Row, process
from bench.reach import GATES, bare

PLANNED = ("sorter", "median", "majority", "select", "top", "merger", "multiway")
# The least arity of each kind that lets it be chosen.
LEAST_ARITY = {
    **dict.fromkeys((*PLANNED, "blocks"), 2),
    **dict.fromkeys(("parker-parberry", "hypercube", "hypercube-majority", "s-sorter"), 4),
}
FIXED_ARITY = (
    *("odd-even-merge", "merge-exchange", "pairwise", "bitonic", "bose-nelson", "balanced"),
    *("transposition", "depth3", "columnsort", "sloping", "cube", "depth8", "depth4-majority"),
)
# The planner's kinds hold many constructions each, so they come more often.
KINDS = (*PLANNED, *PLANNED, "circuit", "circuit", *LEAST_ARITY, *FIXED_ARITY)
PRIMES = [n for n in range(23, 1024) if all(n % d for d in range(2, n))]


def draw(kind: str, rng: random.Random) -> str:
    n = rng.choice([rng.randint(2, 200), rng.randint(65, 1024), rng.choice(PRIMES)])
    options = f"{kind} -n {n}"
    if kind == "circuit":
        kind, options = "majority", f"majority -n {n} --gates {rng.choice(GATES)}"
    if kind in LEAST_ARITY:
        options += f" -k {rng.randint(LEAST_ARITY[kind], rng.choice([4, 8, 32, 32]))}"
    if kind in PLANNED:
        options += f" --minimize {rng.choice(['size', 'depth'])}"
    if flag := {"select": "--rank", "top": "--top", "merger": "--first"}.get(kind):
        options += f" {flag} {rng.randint(1, n - 1)}"
    return options


def sweep(folder: Path) -> Iterator[Row]:
    unit = cadical.solve(built(folder, "odd-even-merge -n 128"), folder, repeat=3).seconds
    yield Row("the unit: cadical on odd-even-merge 128", unit, "s")
    rng = random.Random(int(os.environ.get("WEFT_SEED", "1")))
    times, left, memory = [], 0, 0.0
    for number in range(int(os.environ.get("WEFT_SWEEP", "1000"))):
        options = draw(KINDS[number % len(KINDS)], rng)
        file = built(folder, options)
        run = process(WEFT, "verify", "--json", "--time-limit", 4 * unit, *bare(file), codes=(0, 3))
        file.unlink()
        times.append((run.seconds, options))
        memory = max(memory, run.mebibytes)
        if run.code != 0 or run.seconds > 2 * unit:
            left += 1
            verdict = json.loads(run.output)["verdict"]
            yield Row(f"`{options}`", run.seconds / unit, "units", at_most=2, detail=verdict)
    times.sort()
    yield Row(f"of {len(times)} models, those left open or slower", left, "", at_most=0)
    yield Row("the median", times[len(times) // 2][0], "s")
    seconds, options = times[-1]
    yield Row("the slowest", seconds / unit, "units", None, 2, f"`{options}`, {seconds:.2f} s")
    yield Row("peak memory on any of these", memory, "MiB", at_most=512)
