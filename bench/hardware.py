"""Proofs of Verilog, beside Yosys's own time and beside its `sat`."""

import json
import os
from collections.abc import Iterator
from pathlib import Path

from bench.measure import WEFT, Row, process

BRICKS = Path(__file__).resolve().parents[1] / "tests" / "cli" / "data" / "hardware" / "bricks.v"
SAT_SECONDS = 120
# It asks less than Weft proves: only that the results are in order.
IN_ORDER = """
module check (input [{n} * 8 - 1:0] in, output ok);
  wire [{n} * 8 - 1:0] out;
  wire [{n} - 1:1] holds;
  sorter s (in, out);
  genvar i;
  for (i = 1; i < {n}; i = i + 1) assign holds[i] = out[8 * i - 8 +: 8] <= out[8 * i +: 8];
  assign ok = &holds;
endmodule
"""


def exported(folder: Path, keys: int, *options: str) -> Path:
    network, file = folder / "network.json", folder / "sorter.v"
    process(WEFT, "build", "bitonic", "-n", keys, "-o", network)
    process(WEFT, "convert", network, "--to", "verilog", "--name", "sorter", *options, "-o", file)
    return file


def beyond_yosys(folder: Path, what: str, file: Path, settings: str) -> Iterator[Row]:
    """Weft gets a `yosys` that notes its own time."""
    log, timed = folder / "yosys.log", folder / "yosys"
    real = process("which", "yosys").output.strip()
    timed.write_text(f'#!/bin/sh\nexec /usr/bin/time -a -o "{log}" -f %e "{real}" "$@"\n')
    timed.chmod(0o755)
    log.write_text("")
    run = process(
        "env",
        f"PATH={folder}:{os.environ['PATH']}",
        WEFT,
        "verify",
        "--json",
        file,
        "--set",
        settings,
    )
    yosys = sum(map(float, log.read_text().split()))
    verdict = json.loads(run.output)
    detail = f"{verdict['comparators']} comparators, latency {verdict['latency']}"
    yield Row(f"{what}, beyond Yosys", run.seconds - yosys, "s", at_most=2, detail=detail)
    yield Row(f"{what}, Yosys itself", yosys, "s")
    yield Row(f"{what}, peak memory with Yosys's", run.mebibytes, "MiB", at_most=512)


def hardware(folder: Path) -> Iterator[Row]:
    pipeline = exported(folder, 64, "--registers", "--payload", "uint8")
    yield from beyond_yosys(folder, "64 x 32 bits, bitonic with payloads", pipeline, "WIDTH=32")
    yield from beyond_yosys(folder, "64 x 32 bits, transposition", BRICKS, "N=64,W=32")
    for keys in (8, 16):
        file, check = exported(folder, keys), folder / "check.v"
        check.write_text(IN_ORDER.format(n=keys))
        ours = process(WEFT, "verify", file, repeat=3).seconds
        script = "hierarchy -top check; proc; flatten; opt; sat -prove ok 1 -verify"
        sat = ["timeout", SAT_SECONDS, "yosys", "-q", "-p", script, file, check]
        theirs = process(*sat, codes=(0, 124))
        told = f"{theirs.seconds:.3g} s" if theirs.code == 0 else f"no answer in {SAT_SECONDS} s"
        what = f"{keys} x 8 bits, bitonic, against Yosys's sat"
        yield Row(what, theirs.seconds / ours, detail=f"{ours:.2g} s against {told}")
