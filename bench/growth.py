"""Time and memory at ten times a usual size, where both should grow at most as the job does."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from bench.hard import built
from bench.measure import WEFT, Process, Row, process


def tenfold(what: str, run: Callable[[int], Process]) -> Row:
    small, large = run(1), run(10)
    detail = f"{small.seconds:.2f} to {large.seconds:.2f} s; "
    detail += f"{small.mebibytes:.0f} to {large.mebibytes:.0f} MiB"
    return Row(f"{what}: time at ten times the size", large.seconds / small.seconds, detail=detail)


def growth(folder: Path) -> Iterator[Row]:
    # 100,000 and 1,000,000 comparators; and as many gates.
    networks = {
        1: built(folder, "transposition -n 448"),
        10: built(folder, "transposition -n 1415"),
    }
    circuits = {
        s: built(folder, f"majority -n {n} --gates and-or") for s, n in ((1, 2201), (10, 14401))
    }
    sampling = ("--method", "random", "--samples", 65536)
    jobs = {
        "`convert --to cn`, 100,000 comparators": (
            networks,
            ("convert", "--to", "cn", "-o", "/dev/null"),
        ),
        "`convert --to dimacs`": (networks, ("convert", "--to", "dimacs", "-o", "/dev/null")),
        "`verify --method random`": (networks, ("verify", *sampling)),
        "the same, a circuit of 100,000 gates": (circuits, ("verify", *sampling)),
    }
    for what, (files, command) in jobs.items():
        runs = {scale: process(WEFT, *command, file, repeat=2) for scale, file in files.items()}
        yield tenfold(what, runs.__getitem__)

    rows = np.random.default_rng(0).integers(0, 10**6, (100_000, 16))
    text = "".join(",".join(map(str, row)) + "\n" for row in rows.tolist())

    def sort_text(scale: int) -> Process:
        (folder / "rows.csv").write_text(text * scale)
        return process(WEFT, "sort", folder / "rows.csv", "-o", "/dev/null")

    def sort_npy(scale: int) -> Process:
        np.save(folder / "rows.npy", np.tile(rows, (4 * scale, 1)))
        return process(WEFT, "sort", folder / "rows.npy", "-o", "/dev/null", repeat=2)

    yield tenfold("`sort`, 11 MB of CSV", sort_text)
    yield tenfold("`sort`, 51 MB of `.npy`", sort_npy)

    run = process(
        WEFT, "convert", built(folder, "transposition -n 4473"), "--to", "cn", "-o", "/dev/null"
    )
    what = "reading and writing ten million comparators"
    yield Row(what, run.mebibytes, "MiB", at_most=1024, detail=f"{run.seconds:.1f} s")
