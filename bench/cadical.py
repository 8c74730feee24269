"""The peer for proofs: Debian's cadical on the direct AND/OR encoding, written without Weft."""

import json
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from bench.measure import Process, process

Comparators = Sequence[Sequence[int]]
SATISFIABLE, UNSATISFIABLE, GAVE_UP = 10, 20, 0


def read_network(path: Path) -> tuple[int, list[list[int]]]:
    data = json.loads(path.read_text())
    if "nw" in data:
        return data["N"], data["nw"]
    return data["inputs"], [comparator for layer in data["layers"] for comparator in layer]


def encode(inputs: int, comparators: Comparators) -> str:
    """A formula that is satisfiable if some 0/1 input ends unsorted."""
    wires = list(range(1, inputs + 1))
    last = inputs
    clauses = []
    for i, j in comparators:
        a, b, low, high = wires[i], wires[j], last + 1, last + 2
        clauses += [[-low, a], [-low, b], [low, -a, -b], [high, -a], [high, -b], [-high, a, b]]
        wires[i], wires[j], last = low, high, high
    inversions = list(range(last + 1, last + inputs))
    for inversion, (a, b) in zip(inversions, pairwise(wires), strict=True):
        clauses += [[-inversion, a], [-inversion, -b]]
    clauses.append(inversions)
    body = "".join(" ".join(map(str, clause)) + " 0\n" for clause in clauses)
    return f"p cnf {last + inputs - 1} {len(clauses)}\n{body}"


def solve(network: Path, folder: Path, repeat: int = 1, limit: int = 120) -> Process:
    formula = folder / "question.cnf"
    formula.write_text(encode(*read_network(network)))
    codes = (SATISFIABLE, UNSATISFIABLE, GAVE_UP)
    return process("cadical", "-q", "-n", "-t", limit, formula, repeat=repeat, codes=codes)
