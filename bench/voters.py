"""Voters as hardware has them: a count by full and half adders, and then a comparison.

WEFT_VOTERS may name a folder of further voters, such as those of the EPFL suite.
"""

import json
import os
import random
from collections.abc import Iterator
from pathlib import Path

from bench import cadical
from bench.hard import built
from bench.measure import WEFT, Row, process


class Voter:
    """Each adder takes any bits of one weight, and is spelled in one of several ways."""

    def __init__(self, inputs: int, half_adders: float, seed: int) -> None:
        self.inputs, self.rng = inputs, random.Random(seed)
        self.gates: list[dict[str, object]] = []
        bits = list(range(inputs))
        enough: int = True
        for place in range(inputs.bit_length()):
            carries = []
            while len(bits) > 1:
                self.rng.shuffle(bits)
                count = 2 if len(bits) == 2 or self.rng.random() < half_adders else 3
                total, carry = self.add(*bits[:count])
                bits = [*bits[count:], total]
                carries.append(carry)
            enough = self.gate(2 if (inputs // 2 + 1) >> place & 1 else 1, bits[0], enough)
            bits = carries
        self.output = enough

    def node(self, gate: dict[str, object]) -> int:
        self.gates.append(gate)
        return self.inputs + len(self.gates) - 1

    def gate(self, threshold: int, *inputs: int) -> int:
        return self.node({"threshold": threshold, "inputs": inputs})

    def only_first(self, a: int, b: int) -> int:
        return self.gate(2, a, self.node({"not": b}))

    def differ(self, a: int, b: int) -> int:
        if self.rng.random() < 0.5:
            return self.only_first(self.gate(1, a, b), self.gate(2, a, b))
        return self.gate(1, self.only_first(a, b), self.only_first(b, a))

    def add(self, a: int, b: int, c: int | None = None) -> tuple[int, int]:
        half, both = self.differ(a, b), self.gate(2, a, b)
        if c is None:
            return half, both
        others = self.rng.choice([[half], [a, b], [self.gate(1, a, b)]])
        return self.differ(half, c), self.gate(1, both, *(self.gate(2, x, c) for x in others))

    def write(self, file: Path) -> Path:
        head = {"format": "weft-circuit", "version": 2, "inputs": self.inputs}
        file.write_text(json.dumps({**head, "gates": self.gates, "outputs": [self.output]}))
        return file


def voters(folder: Path) -> Iterator[Row]:
    unit = cadical.solve(built(folder, "odd-even-merge -n 128"), folder, repeat=3).seconds
    yield Row("the unit: cadical on odd-even-merge 128", unit, "s")
    memory = 0.0
    for inputs in (91, 121, 500, 1001):
        runs = [
            process(WEFT, "verify", Voter(inputs, share, seed).write(folder / "voter.json"))
            for share in (0, 0.1, 0.5)
            for seed in range(3)
        ]
        seconds = max(run.seconds for run in runs)
        memory = max(memory, *(run.mebibytes for run in runs))
        what = f"adders in a random order on {inputs} inputs, the slowest of {len(runs)}"
        yield Row(what, seconds / unit, "units", at_most=2, detail=f"{seconds:.2f} s")
    yield Row("peak memory on any of these", memory, "MiB", at_most=512)
    for file in sorted(Path(os.environ.get("WEFT_VOTERS", folder / "none")).glob("*")):
        run = process(WEFT, "verify", "--json", file, codes=(0, 3))
        detail = f"{json.loads(run.output)['verdict']}, in {run.mebibytes:.0f} MiB"
        yield Row(file.name, run.seconds, "s", detail=detail)
