"""Runs the benchmarks, all or those named, and prints each result beside its target."""

import sys
import tempfile
from pathlib import Path

from bench import (
    catalogue,
    circuits,
    code,
    constructions,
    engine,
    growth,
    hard,
    hardware,
    interpreted,
    order,
    reach,
    rows,
    search,
    sweep,
    voters,
)
from bench.measure import WEFT, process

PARTS = {
    "kernels": engine.kernels,
    "interpreted": interpreted.interpreted,
    "published": engine.published,
    "structured": hard.structured,
    "reach": reach.reach,
    "sweep": sweep.sweep,
    "voters": voters.voters,
    "code": code.code,
    "hardware": hardware.hardware,
    "damaged": hard.damaged,
    "ranks": hard.ranks,
    "faults": hard.faults,
    "constructions": constructions.constructions,
    "catalogue": catalogue.catalogue,
    "search": search.search,
    "circuits": circuits.circuits,
    "votes": circuits.votes,
    "sorts": rows.sorts,
    "large-arrays": rows.large_arrays,
    "selections": order.selections,
    "long-sorts": order.long_sorts,
    "stacks": order.stacks,
    "filters": order.filters,
    "growth": growth.growth,
}


def main(names: list[str]) -> None:
    if unknown := set(names) - set(PARTS):
        sys.exit(f"unknown benchmark {min(unknown)}: choose from {', '.join(PARTS)}")
    print(process(WEFT, "--version").output, end="")
    for name in names or PARTS:
        print(f"\n### {name}\n\n| what | measured | target | detail |\n|---|---|---|---|")
        with tempfile.TemporaryDirectory() as folder:
            for row in PARTS[name](Path(folder)):
                print(row.markdown(), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
