"""Runs the built command as a user would."""

import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
WEFT = os.environ.get("WEFT_BINARY", str(ROOT / "build" / "weft"))
SORT4 = ROOT / "examples" / "sort4.cn"
BROKEN5 = ROOT / "examples" / "broken5.cn"


def weft(*args, code=0, env=None, **options):
    options.setdefault("text", True)
    result = subprocess.run(
        [WEFT, *map(str, args)],
        capture_output=True,
        timeout=300,
        env={**os.environ, **(env or {})},
        **options,
    )
    codes = code if isinstance(code, tuple) else (code,)
    assert result.returncode in codes, (result.stdout[-2000:], result.stderr[-2000:])
    return result


def lines(*args, **options):
    return [json.loads(line) for line in weft(*args, "--json", **options).stdout.splitlines()]


def line(*args, **options):
    (only,) = lines(*args, **options)
    return only


def refusal(*args, **options):
    return weft(*args, code=2, **options).stderr


def build(path, *args):
    weft("build", *args, "-o", path)
    return path


def write_network(path, inputs, comparators):
    layers = [[list(comparator)] for comparator in comparators]
    head = {"format": "weft-network", "version": 1, "inputs": inputs}
    path.write_text(json.dumps({**head, "layers": layers}))
    return path


def comparators_of(path):
    return [comparator for layer in json.loads(path.read_text())["layers"] for comparator in layer]


def apply(comparators, values):
    values = list(values)
    for wires in comparators:
        for wire, value in zip(wires, sorted(values[w] for w in wires), strict=True):
            values[wire] = value
    return values


def corpus(kind):
    if "WEFT_CORPUS" not in os.environ:
        pytest.skip("WEFT_CORPUS is not set")
    return sorted((Path(os.environ["WEFT_CORPUS"]) / kind).glob("*.json"))
