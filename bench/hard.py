"""Networks that are hard for one method or another, against cadical."""

import json
import random
from collections.abc import Iterator
from pathlib import Path

from bench import cadical
from bench.measure import BUILD, WEFT, Row, corpus, process, suite


def built(folder: Path, options: str) -> Path:
    file = folder / (options.replace(" ", "") + ".json")
    process(WEFT, "build", *options.split(), "-o", file)
    return file


def written(file: Path, inputs: int, comparators: cadical.Comparators) -> Path:
    file.write_text(json.dumps({"N": inputs, "nw": comparators}))
    return file


def after_random_layers(folder: Path) -> Path:
    rng = random.Random(1)
    inputs, sorter = cadical.read_network(built(folder, "odd-even-merge -n 48"))
    layers = [rng.sample(range(inputs), inputs) for _ in range(4)]
    prefix = [sorted(wires[i : i + 2]) for wires in layers for i in range(0, inputs, 2)]
    return written(folder / "tangled.json", inputs, prefix + sorter)


def structured(folder: Path) -> Iterator[Row]:
    peer = cadical.solve(built(folder, "odd-even-merge -n 128"), folder, repeat=3).seconds
    for kind in ("odd-even-merge", "bitonic"):
        run = process(WEFT, "verify", built(folder, f"{kind} -n 4096"), repeat=3)
        detail = f"{run.seconds:.2f} s against {peer:.2f} s, in {run.mebibytes:.0f} MiB"
        what = f"{kind} 4096, in cadical's time for odd-even-merge 128"
        yield Row(what, run.seconds / peer, at_most=1, detail=detail)

    names = ("transposition -n 64", "balanced -n 64", "pairwise -n 64", "pairwise -n 128")
    files = {name.replace("-n ", ""): built(folder, name) for name in names}
    files["four random layers and a 48-wire sorter"] = after_random_layers(folder)
    for name, file in files.items():
        run = process(WEFT, "verify", file, "--json", repeat=3)
        peer = cadical.solve(file, folder, repeat=2).seconds
        detail = (
            f"{run.seconds:.2f} s by `{json.loads(run.output)['method']}`, against {peer:.2f} s"
        )
        yield Row(f"{name}, in cadical's time", run.seconds / peer, at_most=1.2, detail=detail)

    for name in ("sorter -n 64 -k 8", "sorter -n 100 -k 16", "sorter -n 256 -k 16", "cube -n 216"):
        yield Row(f"`{name}`", process(WEFT, "verify", built(folder, name)).seconds, "s", None, 60)


def damaged(folder: Path) -> Iterator[Row]:
    rng = random.Random(2)
    files = []
    for source in corpus("sorters"):
        inputs, comparators = cadical.read_network(source)
        victim = comparators.pop(rng.randrange(len(comparators)))
        files.append(written(folder / f"removed-{source.name}", inputs, comparators))
        comparators.insert(rng.randrange(len(comparators) + 1), victim)
        files.append(written(folder / f"moved-{source.name}", inputs, comparators))
    if not files:
        return
    run = process(WEFT, "verify", "--json", *files, repeat=3, codes=[1])
    peers = [cadical.solve(file, folder) for file in files]
    verdicts = [json.loads(line)["verdict"] for line in run.output.splitlines()]
    if verdicts != ["refuted" if p.code == cadical.SATISFIABLE else "proved" for p in peers]:
        raise RuntimeError("Weft and cadical disagree")
    peer = sum(p.seconds for p in peers)
    detail = f"{run.seconds:.2f} s against {peer:.1f} s; "
    detail += f"{verdicts.count('refuted')} of {len(files)} refuted"
    yield Row(
        "published sorters with a comparator removed or moved, against cadical",
        peer / run.seconds,
        at_least=10,
        detail=detail,
    )


def ranks(folder: Path) -> Iterator[Row]:
    job = (
        BUILD / "weft-mpi",
        "verify",
        built(folder, "odd-even-merge -n 36"),
        "--method",
        "exhaustive",
    )
    mpirun = (
        "mpirun",
        "--allow-run-as-root",
        "--oversubscribe",
        "--mca",
        "btl",
        "self,vader",
        "-n",
    )
    runs = [[process(*mpirun, n, *job, "--threads", 1).seconds for n in (1, 2)] for _ in range(2)]
    one, two = (min(run[i] for run in runs) for i in (0, 1))
    yield Row(
        "two MPI ranks against one, whole process",
        one / two,
        at_least=1.8,
        detail=f"{two:.1f} s against {one:.1f} s",
    )


def faults(_: Path) -> Iterator[Row]:
    for name, run in suite("faults"):
        network = name.removeprefix("faults/").replace("_", "-").replace("/", " ")
        detail = f"uniform bits: {100 * run['uniform'] / run['confirmed']:.0f}%; "
        detail += f"{run['confirmed']:.0f} confirmed, {run['undecided']:.0f} undecided"
        share = 100 * run["caught"] / run["confirmed"]
        yield Row(f"faults that 2^20 samples catch in {network}", share, "%", 95, None, detail)
