"""Votes against a plain XOR, and the majority circuits side by side."""

import json
from collections.abc import Iterator
from pathlib import Path

from bench.measure import WEFT, Row, process, rates

COUNTS = (3, 7, 15, 31, 63, 255, 1023)


def votes(folder: Path) -> Iterator[Row]:
    rate = rates("vote_rate|xor_rate", repetitions=7, seconds=0.05)
    for place, kibibytes, target in (("512 KiB", 512, 50), ("512 MiB", 512 << 10, 80)):
        share = {
            n: 100 * rate[f"vote_rate/{n}/{kibibytes}"] / rate[f"xor_rate/{n}/{kibibytes}"]
            for n in COUNTS
        }
        detail = ", ".join(f"n = {n}: {value:.0f}%" for n, value in share.items())
        detail += f"; n = 31 reads {rate[f'vote_rate/31/{kibibytes}'] / 1e9:.0f} GB/s"
        what = f"`vote` on {place}, of a plain XOR, at worst"
        yield Row(what, min(share.values()), "%", at_least=target, detail=detail)

    copy = folder / "copy"
    with copy.open("wb") as file:
        file.truncate(256 << 20)
    run = process(WEFT, "vote", *[copy] * 201, "-o", "/dev/null")
    yield Row("peak memory of `vote` on 201 files of 256 MiB", run.mebibytes, "MiB", at_most=128)


def circuits(folder: Path) -> Iterator[Row]:
    file = folder / "circuit.json"
    for options in (
        "majority -n 15",
        "valiant -n 15 --proved",
        "amplifier -n 15 --ending sampled --proved",
        "amplifier -n 15 --proved",
        "self-reduce -n 15 --ending sampled --proved",
        "derandomize -n 15 --ending sampled --proved",
        "sub-log-squared -n 15 --proved",
        "majority -n 1001",
        "approx-majority -n 1001",
    ):
        process(WEFT, "build", *options.split(), "--gates", "and-or", "-o", file)
        info = json.loads(process(WEFT, "info", file, "--json").output)
        kernels = json.loads(process(WEFT, "bench", file, "--json").output)["kernels"]
        best = max(kernel["inputs_per_second"] for kernel in kernels)
        detail = f"depth {info['depth']}, {info['size']:,} AND and OR gates"
        yield Row(f"`{options}`", best / 1e6, "million inputs/s", detail=detail)
