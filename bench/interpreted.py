"""Where no code is generated, or the network is too large for one kernel; and a process's start.

WEFT_BASELINE names the `weft` of release 9c55444, against which the start is measured.
"""

import json
import math
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from bench.measure import BUILD, WEFT, Row, process, rates


def layer_kernels() -> Iterator[Row]:
    newest = process(WEFT, "--version").output
    for isa in ("avx512", "avx2") if "avx512" in newest else ("avx2",) if "avx2" in newest else ():
        rate = rates("and_or_loop/1|checking_kernel/(32|64)/", 300, 0.002, isa)
        for n in (32, 64):
            ours = rate[f"checking_kernel/{n}/0"]
            yield Row(
                f"layer kernel on {isa}, {n} wires, of the AND+OR loop",
                100 * ours / rate["and_or_loop/1"],
                "%",
                at_least=35,
                detail=f"{512e9 / ours:.2f} ns a comparator on 512 inputs; "
                f"generated code is {rate[f'checking_kernel/{n}/1'] / ours:.1f}x as fast",
            )


def huge_sorters(folder: Path) -> Iterator[Row]:
    rate = rates("sorter_loop|read_write_loop", repetitions=7, seconds=0.05)
    for n, k, milliseconds in ((4096, 64, 20), (65536, 256, 100)):
        name = f"`sorter -n {n} -k {k}`"
        share = 100 * rate[f"sorter_loop/{n}/{k}"] / rate[f"read_write_loop/{n}/{k}"]
        yield Row(f"{name}, of a loop that only reads and writes", share, "%", at_least=60)
        process(WEFT, "build", "sorter", "-n", n, "-k", k, "-o", folder / "huge.json")
        timed = process(WEFT, "bench", folder / "huge.json", "--json", "--seconds", 0.001)
        seconds = json.loads(timed.output)["kernels"][-1]["compile_seconds"]
        yield Row(f"{name}, time to compile", 1e3 * seconds, "ms", at_most=milliseconds)


def start() -> Row:
    programs = [str(WEFT), *filter(None, [os.environ.get("WEFT_BASELINE")])]
    best = [math.inf] * len(programs)
    for _ in range(200):
        for i, program in enumerate(programs):
            command = [program, "verify", str(BUILD.parent / "examples" / "sort4.cn")]
            began = time.perf_counter()
            subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
            best[i] = min(best[i], time.perf_counter() - began)
    what = "start to exit on examples/sort4.cn"
    if len(best) == 1:
        return Row(what, 1e3 * best[0], "ms")
    detail = f"{1e3 * best[0]:.1f} ms against {1e3 * best[1]:.1f} ms"
    return Row(f"{what}, against release 9c55444", best[1] / best[0], at_least=2, detail=detail)


def interpreted(folder: Path) -> Iterator[Row]:
    yield from layer_kernels()
    command = ("env", "WEFT_JIT=0", sys.executable, "-m", "bench.rows", "int32", "float32")
    gains = json.loads(process(*command).output)
    for n, target in ((16, 2.5), (32, 1.5)):
        each = {dtype: dict(by_length)[n] for dtype, by_length in gains.items()}
        detail = ", ".join(f"{dtype}: {gain:.1f}x" for dtype, gain in each.items())
        what = f"`WEFT_JIT=0`: sort rows of {n}, against NumPy"
        yield Row(what, min(each.values()), at_least=target, detail=detail)
    yield from huge_sorters(folder)
    yield start()
