"""The kernels against the hardware's limit, and proofs of the published networks."""

from collections.abc import Iterator
from pathlib import Path

from bench import cadical
from bench.measure import WEFT, Row, corpus, process, rates


def kernels(_: Path) -> Iterator[Row]:
    rate = rates("and_or_loop|exhaustive_32|random_256|checking_kernel/(64|256)/1", repetitions=25)
    limit = rate["and_or_loop/1"]

    def share(what: str, name: str, target: float | None) -> Row:
        detail = f"{512e9 / rate[name]:.2f} ns a comparator on 512 inputs"
        return Row(
            f"{what}, of the AND+OR loop", 100 * rate[name] / limit, "%", target, None, detail
        )

    yield share("`exhaustive`, 32 inputs, one thread", "exhaustive_32/1", 100)
    yield share("generated kernel, 64 inputs", "checking_kernel/64/1", 60)
    yield Row(
        "`exhaustive`, two threads against one",
        rate["exhaustive_32/2"] / rate["exhaustive_32/1"],
        at_least=1.8,
        detail=f"the AND+OR loop gains {rate['and_or_loop/2'] / limit:.2f}x",
    )
    sampling = 100 * rate["random_256"] / rate["checking_kernel/256/1"]
    yield Row("`random`, 256 inputs, of its kernel alone", sampling, "%", at_least=50)

    rate = rates("k_sorter", repetitions=5, seconds=0.03)
    gains = {k: rate[f"k_sorter/{k}/1"] / rate[f"k_sorter/{k}/0"] for k in (3, 4, 5, 6, 7, 8, 16)}
    yield Row(
        "a 256-sorter by counting, against Batcher's network",
        rate["k_sorter/256/1"] / rate["k_sorter/256/0"],
        detail=", ".join(f"k = {k}: {gain:.2f}x" for k, gain in gains.items()),
    )


def published(folder: Path) -> Iterator[Row]:
    files = corpus("sorters")
    if not files:
        return
    sorters = process(WEFT, "verify", *files, repeat=5)
    medians = process(WEFT, "verify", "--property", "median", *corpus("medians"), repeat=5)
    peer = sum(cadical.solve(file, folder).seconds for file in files)
    yield Row(
        f"the {len(files)} published sorters, against cadical",
        peer / sorters.seconds,
        at_least=150,
        detail=f"{sorters.seconds:.2f} s against {peer:.1f} s",
    )
    yield Row(
        "the published medians, in the sorters' time",
        medians.seconds / sorters.seconds,
        at_most=10,
        detail=f"{medians.seconds:.2f} s",
    )
    yield Row("peak memory on either", max(sorters.mebibytes, medians.mebibytes), "MiB", None, 256)
