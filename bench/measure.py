"""Ways to measure, and the row that a measurement becomes."""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

BUILD = Path(__file__).resolve().parents[1] / "build"
WEFT = BUILD / "weft"


@dataclass(frozen=True)
class Row:
    what: str
    value: float
    unit: str = "x"
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""

    def amount(self, value: float) -> str:
        number = f"{value:.3g}" if value < 1000 else f"{value:.0f}"
        return number + ("" if self.unit in "x%" else " ") + self.unit

    def markdown(self) -> str:
        target, missed = "", False
        if self.at_least is not None:
            target, missed = f"≥ {self.amount(self.at_least)}", self.value < self.at_least
        if self.at_most is not None:
            target, missed = f"≤ {self.amount(self.at_most)}", self.value > self.at_most
        result = f"**{self.amount(self.value)}, missed**" if missed else self.amount(self.value)
        return f"| {self.what} | {result} | {target} | {self.detail} |"


def suite(pattern: str, *options: str, isa: str = "") -> Iterator[tuple[str, dict[str, Any]]]:
    """Each run of the Google Benchmarks that match, with its name and arguments."""
    program = BUILD / "bench" / "weft_benchmarks"
    flags = [f"--benchmark_{o}" for o in (f"filter={pattern}", "format=json", *options)]
    chosen = [f"WEFT_ISA={isa}"] if isa else []
    for run in json.loads(process("env", *chosen, program, *flags).output)["benchmarks"]:
        if run["run_type"] == "iteration":
            parts = run["name"].split("/")
            yield "/".join(p for p in parts if not p.endswith("_time") and ":" not in p), run


def rates(
    pattern: str, repetitions: int = 15, seconds: float = 0.1, isa: str = ""
) -> dict[str, float]:
    """The best "rate" of each Google Benchmark, from runs that take turns at random.

    Other users of the machine only ever slow a run down, so the best is the least noisy.
    """
    options = (f"repetitions={repetitions}", f"min_time={seconds}", "enable_random_interleaving")
    best: dict[str, float] = {}
    for name, run in suite(pattern, *options, isa=isa):
        best[name] = max(best.get(name, 0), run["rate"])
    return best


@dataclass(frozen=True)
class Process:
    seconds: float
    mebibytes: float
    code: int
    output: str


def process(*command: object, repeat: int = 1, codes: Sequence[int] = (0,)) -> Process:
    """The fastest of `repeat` whole runs. Any exit code but `codes` is an error."""
    runs = []
    for _ in range(repeat):
        with tempfile.NamedTemporaryFile("r") as usage:
            timed = ["/usr/bin/time", "-q", "-f", "%M", "-o", usage.name, *map(str, command)]
            start = time.perf_counter()
            done = subprocess.run(timed, capture_output=True, text=True)
            seconds = time.perf_counter() - start
            if done.returncode not in codes:
                raise RuntimeError(f"{command[:4]} exited with {done.returncode}: {done.stderr}")
            runs.append(Process(seconds, int(usage.read()) / 1024, done.returncode, done.stdout))
    return min(runs, key=lambda run: run.seconds)


def corpus(kind: str) -> list[Path]:
    if "WEFT_CORPUS" not in os.environ:
        print(f"(skipped the published {kind}: WEFT_CORPUS is not set)")
        return []
    return sorted((Path(os.environ["WEFT_CORPUS"]) / kind).glob("*.json"))
