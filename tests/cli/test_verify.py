import json
import os
import pty
import random
import signal
import subprocess

import pytest
from shell import BROKEN5, SORT4, WEFT, apply, build, corpus, line, lines, refusal, weft


def test_published_sorters_are_proved():
    files = corpus("sorters")
    assert [r["verdict"] for r in lines("verify", *files)] == ["proved"] * 177


def test_published_medians_are_proved_but_do_not_sort():
    files = corpus("medians")
    results = lines("verify", "--property", "median", *files)
    assert [r["verdict"] for r in results] == ["proved"] * 286
    wide = [f for f in files if json.loads(f.read_text())["N"] > 3]
    assert {r["verdict"] for r in lines("verify", *wide, code=1)} == {"refuted"}


@pytest.mark.parametrize(("kind", "wanted"), [("sorters", "sorts"), ("medians", "median")])
def test_published_networks_without_one_comparator_are_refuted(tmp_path, kind, wanted):
    rng = random.Random(1)
    broken = {}
    for file in corpus(kind)[::2]:
        network = json.loads(file.read_text())
        del network["nw"][rng.randrange(network["L"])]
        broken[tmp_path / file.name] = network["nw"]
        (tmp_path / file.name).write_text(json.dumps({"N": network["N"], "nw": network["nw"]}))
    results = lines("verify", "--method", "sets", "--property", wanted, *broken, code=1)
    for comparators, result in zip(broken.values(), results, strict=True):
        output = apply(comparators, result["counterexample"]["input"])
        assert "".join(output) == result["counterexample"]["output"]
        n = len(output)
        middle = slice((n - 1) // 2, n // 2 + 1)
        assert output != sorted(output)
        assert wanted == "sorts" or sorted(output[middle]) != sorted(output)[middle]


def test_json_result():
    result = line("verify", BROKEN5, code=1)
    assert list(result)[:7] == [
        *("file", "property", "verdict", "method"),
        *("inputs_checked", "seconds", "counterexample"),
    ]
    assert result["counterexample"]["input"] in {"00101", "01010", "10001", "10100", "10101"}


def test_exit_codes_over_several_files(tmp_path):
    hard = build(tmp_path / "hard.json", "pairwise", "-n", 256)
    cramped = ("verify", "--method", "sets", "--memory", "1M")
    weft(*cramped, SORT4, hard, code=3)
    weft(*cramped, hard, BROKEN5, SORT4, code=1)
    results = lines(*cramped, BROKEN5, tmp_path / "missing", tmp_path, SORT4, code=2)
    assert [r.get("verdict") for r in results] == ["refuted", None, None, "proved"]
    assert "missing: cannot open" in results[1]["error"]


def test_sampling_never_proves():
    result = line("verify", SORT4, "--method", "random", "--samples", 1000)
    assert (result["verdict"], result["inputs_checked"]) == ("unrefuted", 1000)
    weft("verify", SORT4, "--method", "random", "--samples", "1e15", "--time-limit", 0.05, code=3)


def test_standard_input_and_info():
    network = weft("build", "odd-even-merge", "-n", 16).stdout
    info = line("info", "-", input=network)
    assert [info[key] for key in ("inputs", "size", "depth", "arity")] == [16, 63, 10, 2]


def test_bad_usage():
    assert "did you mean 'sets'" in refusal("verify", SORT4, "--method", "set")
    assert "--samples takes a whole number" in refusal("verify", SORT4, "--samples", "many")
    assert "--memory takes a size" in refusal("verify", SORT4, "--memory", "2X")
    assert "does not fit" in refusal("verify", SORT4, "--property", "top:9")
    assert "WEFT_ISA" in refusal("verify", SORT4, env={"WEFT_ISA": "mmx"})


def test_progress_bar_on_a_terminal_then_ctrl_c(tmp_path):
    hard = build(tmp_path / "hard.json", "odd-even-merge", "-n", 60)
    screen, terminal = pty.openpty()
    command = [WEFT, "verify", hard, "--method", "exhaustive", "--time-limit", "60", "--json"]
    environment = {**os.environ, "TERM": "xterm"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, env=environment) as run:
        os.close(terminal)
        shown = b""
        while b"left" not in shown:
            shown += os.read(screen, 1000)
        run.send_signal(signal.SIGINT)
        result = json.loads(run.stdout.read())
    assert b"inputs/s" in shown
    assert (run.returncode, result["verdict"]) == (3, "unrefuted")
    assert result["reason"].startswith("interrupted")


def test_bench_times_each_kernel():
    kernels = line("bench", SORT4, "--seconds", 0.001)["kernels"]
    assert kernels[0]["kernel"] == "layer"
    assert all(k["gates_per_second"] > k["inputs_per_second"] > 0 for k in kernels)
