"""The paper's networks and circuits at full size, with their notes stripped."""

import json
import os
from collections.abc import Iterator
from pathlib import Path

from bench import cadical, plot
from bench.hard import built
from bench.measure import BUILD, WEFT, Row, process

GATES = ("threshold", "majority", "and-or")
# The options of `weft build`, by the most units that a proof may take.
TARGETS = {
    1: [
        "cube -n 4096",
        "depth8 -n 4096",
        "hypercube -n 4096 -k 64",
        "hypercube-majority -n 4095 -k 64",
        "depth4-majority -n 3125",
    ],
    2: [
        *(f"sorter -n {n} -k {k}" for n, k in [(512, 8), (1024, 32), (4096, 16), (4096, 64)]),
        *(f"median -n 1001 -k {k}" for k in (2, 16)),
        "balanced -n 256",
        "pairwise -n 4096",
        *(f"majority -n 1001 -k {k} --gates {gates}" for k in (2, 16) for gates in GATES),
        "sub-log-squared -n 63",
    ],
}
BODY = {"format", "version", "inputs", "layers", "gates", "outputs"}


def bare(file: Path) -> tuple[object, ...]:
    """The arguments that verify the file once it has lost its notes."""
    data = json.loads(file.read_text())
    file.write_text(json.dumps({key: value for key, value in data.items() if key in BODY}))
    return file, "--property", data["property"]


def reach(folder: Path) -> Iterator[Row]:
    unit = cadical.solve(built(folder, "odd-even-merge -n 128"), folder, repeat=3).seconds
    yield Row("the unit: cadical on odd-even-merge 128", unit, "s")
    jobs = [
        (f"`{kind}`", bare(built(folder, kind)), units)
        for units, kinds in TARGETS.items()
        for kind in kinds
    ]
    voter = Path(os.environ.get("WEFT_CORPUS", "")).parent / "circuits" / "voter.aig"
    if voter.exists():
        jobs.append(("the EPFL suite's voter, 1001 inputs", (voter,), 5))
    memory, seconds = 0.0, {}
    for name, arguments, units in jobs:
        run = process(WEFT, "verify", "--json", *arguments, repeat=2)
        memory = max(memory, run.mebibytes)
        seconds[name.strip("`")] = run.seconds
        detail = f"{run.seconds:.2f} s by `{json.loads(run.output)['method']}`"
        yield Row(name, run.seconds / unit, "units", at_most=units, detail=detail)
    for kind in ("cube", "depth8", "odd-even-merge"):
        run = process(WEFT, "verify", *bare(built(folder, f"{kind} -n 16384")))
        memory = max(memory, run.mebibytes)
        seconds[f"{kind} -n 16384"] = run.seconds
        yield Row(f"`{kind} -n 16384`", run.seconds, "s", at_most=60)
    plot.proof_times(seconds, BUILD / "proofs.svg")
    yield Row("peak memory on any of these", memory, "MiB", at_most=2048)
