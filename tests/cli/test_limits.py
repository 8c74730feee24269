"""Every method, on inputs that are hard for one or another, ends in time and within its memory.

The methods are read from the help, so a new one is tested too. Time is that of the processor, on
one thread, so that a busy machine does not fail the test.
"""

import json
import os
import random
import re
import signal
import subprocess
import time

import pytest
from shell import WEFT, build, weft, write_network

METHODS = re.findall(r"[a-z]+", re.search(r"--method \w+ +(.*)", weft("verify", "-h").stdout)[1])
METHODS = [name for name in METHODS if name not in ("default", "or")]
BESIDE_THE_BUDGET = 32  # MiB
plain_build = pytest.mark.skipif("WEFT_SANITIZED" in os.environ, reason="measures the plain build")


def insertion(path):
    n = 900
    steps = [[low, low + 1] for top in range(n - 1) for low in range(top, -1, -1)]
    return write_network(path, n, [*steps, [0, n - 1]])


def tangle(path):
    rng = random.Random(1)
    return write_network(path, 58, [sorted(rng.sample(range(58), 2)) for _ in range(40_000)])


def two_counts(path):
    """A majority that also needs two sums to agree, which have no adder in common."""
    n, gates, rng = 121, [], random.Random(2)

    def gate(threshold, *inputs):
        gates.append({"threshold": threshold, "inputs": inputs})
        return n + len(gates) - 1

    def inverted(node):
        gates.append({"not": node})
        return n + len(gates) - 1

    def majority():
        bits, enough = list(range(n)), True
        for place in range(n.bit_length()):
            carries = []
            while len(bits) > 1:
                rng.shuffle(bits)
                three, bits = [*bits, False][:3], bits[3:]
                carries.append(gate(2, *three))
                bits.append(gate(3, *three, *[inverted(carries[-1])] * 2))
            enough = gate(2 if (n // 2 + 1) >> place & 1 else 1, bits[0], enough)
            bits = carries
        return enough

    output = gate(2, majority(), majority())
    head = {"format": "weft-circuit", "version": 2, "inputs": n}
    path.write_text(json.dumps({**head, "gates": gates, "outputs": [output]}))
    return path


def wide_gates(path):
    return build(path, "majority", "-n", 2001, "-k", 32, "--gates", "threshold")


def many_wires(path):
    return build(path, "bitonic", "-n", 9000)


@pytest.fixture(scope="module", params=[insertion, tangle, two_counts, wide_gates, many_wires])
def hard(request, tmp_path_factory):
    return request.param(tmp_path_factory.mktemp("hard") / "model.json")


def start(file, method, *options):
    samples = ["--samples", 10**12] if method == "random" else []
    command = [WEFT, "verify", file, "--json", "--threads", 1, "--method", method, *samples]
    # A child's peak counts what its parent held when it was made, so a small parent stands between.
    timed = ["/usr/bin/time", "-q", "-f", "%U %S %M", *command, *options]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(list(map(str, timed)), text=True, start_new_session=True, **pipes)


def finish(run):
    """The seconds and MiB that it took."""
    try:
        output, errors = run.communicate(timeout=120)
    except subprocess.TimeoutExpired:
        os.killpg(run.pid, signal.SIGKILL)
        raise
    refused = run.returncode == 2 and "past the limit" in output
    assert refused or run.returncode in (0, 1, 3, -signal.SIGINT, 128 + signal.SIGINT), errors
    user, system, kibibytes = errors.split()[-3:]
    return float(user) + float(system), int(kibibytes) / 1024


@pytest.fixture(scope="module")
def reading(hard):
    return finish(start(hard, "sat", "--memory", 1))


def test_the_methods_were_found():
    assert {"auto", "sets", "bdd", "random"} <= set(METHODS)


@plain_build
@pytest.mark.parametrize("memory", [8, 500])
@pytest.mark.parametrize("method", METHODS)
def test_time_and_memory(hard, reading, method, memory):
    seconds, peak = finish(start(hard, method, "--time-limit", 0.4, "--memory", f"{memory}MiB"))
    assert seconds - reading[0] < 0.4 + 1
    assert peak - reading[1] < memory + BESIDE_THE_BUDGET


@plain_build
@pytest.mark.parametrize("method", METHODS)
def test_an_interruption(hard, method):
    began = time.monotonic()
    run = start(hard, method, "--time-limit", 0)
    try:
        run.wait(0.5)
    except subprocess.TimeoutExpired:
        os.killpg(run.pid, signal.SIGINT)
    signalled = time.monotonic() - began
    assert finish(run)[0] < signalled + 1
