import json
import random
import shutil
import subprocess
from pathlib import Path

import pytest
from shell import BROKEN5, SORT4, WEFT, build, comparators_of, line, refusal, weft, write_network

DATA = Path(__file__).parent / "data"


def needle(tmp_path, n):
    """A circuit for threshold:n that is wrong on one input, late in the enumeration."""
    gate = {"threshold": n - 1, "inputs": list(range(1, n))}
    file = tmp_path / "needle.json"
    head = {"format": "weft-circuit", "version": 1, "inputs": n, "property": f"threshold:{n}"}
    file.write_text(json.dumps({**head, "gates": [gate], "outputs": [n]}))
    return file


def outcome(result):
    return result["verdict"], result["inputs_checked"], result.get("counterexample")


@pytest.mark.parametrize("job", ["exhaustive", "sets", "random", "refuted"])
def test_a_run_killed_at_random_moments_ends_like_an_unbroken_one(tmp_path, job):
    if job == "refuted":
        command = ["verify", needle(tmp_path, 33), "--method", "exhaustive"]
    else:
        kind = ("cube", "-n", 155) if job == "sets" else ("odd-even-merge", "-n", 32)
        command = ["verify", build(tmp_path / "n.json", *kind), "--method", job, "--samples", "6e8"]
    code = int(job == "refuted")
    whole = line(*command, "--threads", 1, code=code)
    command += ["--checkpoint", tmp_path / "checkpoint"]
    rng = random.Random(job)
    for _ in range(3):
        with subprocess.Popen(
            [WEFT, *map(str, command), "--threads", "1"], stdout=subprocess.DEVNULL
        ) as run:
            try:
                run.wait(rng.uniform(0.05, 0.45))
            except subprocess.TimeoutExpired:
                run.kill()
    assert outcome(line(*command, code=code)) == outcome(whole)
    assert outcome(line(*command, code=code)) == outcome(whole)


def test_short_runs_add_up(tmp_path):
    file, checkpoint = build(tmp_path / "n.json", "odd-even-merge", "-n", 50), tmp_path / "c"
    command = ("verify", file, "--method", "exhaustive", "--checkpoint", checkpoint, "--time-limit")
    assert "had not begun" in line(*command, 1e-9, code=3)["reason"]
    # A run lasts until it has counted something, however slow the machine.
    counted = 0
    for _ in range(2):
        runs = (line(*command, 0.1 * 2**i, code=3)["inputs_checked"] for i in range(10))
        before, counted = counted, next(count for count in runs if count != counted)
        assert counted > before
    no_time = line(*command, 1e-9, code=3)
    assert "resumes" in no_time["reason"]
    assert outcome(no_time) == ("unrefuted", counted, None)
    assert outcome(line("merge", checkpoint, code=3)) == ("unrefuted", counted, None)


def test_a_foreign_or_damaged_checkpoint_is_refused_and_kept(tmp_path):
    checkpoint = tmp_path / "c"
    weft("verify", SORT4, "--checkpoint", checkpoint)
    text = checkpoint.read_text()
    for other in [
        (BROKEN5,),
        (SORT4, "--seed", 1),
        (SORT4, "--property", "median"),
        (SORT4, "--shard", "1/2"),
    ]:
        assert "another network, or of other options" in refusal(
            "verify", *other, "--checkpoint", checkpoint
        )
    assert checkpoint.read_text() == text
    for old, new, message in [
        ('"16"', '"17"', "damaged"),
        ('"version":1', '"version":2', "newer"),
        ("}", "", "cut short"),
    ]:
        checkpoint.write_text(text.replace(old, new))
        assert message in refusal("verify", SORT4, "--checkpoint", checkpoint)


# These are half-finished runs in format version 1. Every later release must finish them.
@pytest.mark.parametrize(
    ("method", "kind", "count"),
    [
        ("exhaustive", "transposition -n 28", 2**28),
        ("random", "transposition -n 28", 10**8),
        ("sets", "cube -n 130", 0),
    ],
)
def test_version_1_checkpoints_resume(tmp_path, method, kind, count):
    checkpoint = shutil.copy(DATA / f"{method}-v1.checkpoint", tmp_path)
    record = json.loads(Path(checkpoint).read_text())
    assert 0 < int(record["chunks_done"]) < int(record["chunks"])
    file = build(tmp_path / "n.json", *kind.split())
    result = line(
        "verify", file, "--method", method, "--samples", "1e8", "--checkpoint", checkpoint
    )
    assert result["inputs_checked"] == (
        count or int(record["inputs"]) + int(record["checked_before"])
    )


def test_shards_and_merge(tmp_path):
    file = build(tmp_path / "n.json", "odd-even-merge", "-n", 26)
    shards = [tmp_path / f"{i}.json" for i in (1, 2, 3)]
    for i, shard in enumerate(shards, 1):
        shard.write_text(
            weft("verify", file, "--method", "exhaustive", "--shard", f"{i}/3", code=3).stdout
        )
    assert outcome(line("merge", *shards)) == ("proved", 2**26, None)
    assert line("merge", "-", input="".join(s.read_text() for s in shards))["verdict"] == "proved"
    assert "shards: 2/3" in line("merge", shards[0], shards[0], shards[2], code=3)["reason"]
    shards[1].write_text(weft("verify", SORT4, "--shard", "2/3", code=3).stdout)
    assert "different networks" in refusal("merge", *shards)
    assert "neither a checkpoint" in refusal("merge", file)
    assert "--shard takes" in refusal("verify", file, "--shard", "4/3")


def mpirun(*args):
    program = Path(WEFT).with_name("weft-mpi")
    if not program.exists():
        pytest.skip("weft-mpi was not built")
    local = [
        "--allow-run-as-root",
        "--oversubscribe",
        "--mca",
        "btl",
        "self,vader",
        "--mca",
        "oob_tcp_if_include",
        "lo",
    ]
    command = ["mpirun", *local, "-n", "3", program, "verify", "--json", "--threads", "1", *args]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    return done.returncode, [json.loads(text) for text in done.stdout.splitlines()]


def test_mpi_ranks_share_the_work(tmp_path):
    file = build(tmp_path / "n.json", "odd-even-merge", "-n", 28)
    code, results = mpirun(BROKEN5, tmp_path / "missing", file, "--method", "exhaustive")
    assert code == 2
    assert [r.get("verdict") for r in results] == ["refuted", None, "proved"]
    assert results[2]["inputs_checked"] == 2**28


def test_mpi_stops_early_on_a_counterexample(tmp_path):
    # Wrong only on the input of all zeros, which one rank meets at once; the rest would take years.
    file = needle(tmp_path, 60)
    gates = [{"threshold": 0, "inputs": []}]
    file.write_text(
        json.dumps({**json.loads(file.read_text()), "property": "threshold:1", "gates": gates})
    )
    code, results = mpirun(file, "--method", "exhaustive")
    assert (code, results[0]["counterexample"]["input"]) == (1, "0" * 60)


def test_redundant_and_prune(tmp_path):
    text = "0:1,0:1,1:2,0:1"
    assert line("verify", "-", "--redundant", input=text)["redundant"] == [1]
    assert (
        "comparator 1 (wires 0:1, in layer 1)"
        in weft("verify", "-", "--redundant", input=text).stdout
    )
    out = tmp_path / "out.json"
    assert line("prune", SORT4, "--property", "median", "-o", out)["removed"] == 1
    assert comparators_of(out) == [[0, 1], [2, 3], [0, 2], [1, 3]]
    assert line("verify", out)["property"] == "median"
    weft("prune", write_network(tmp_path / "bad.json", 3, [(0, 1)]), "-o", tmp_path / "no", code=1)
    assert not (tmp_path / "no").exists()
    assert line("info", SORT4, "--outputs", "--prefix", 1)["outputs"] == 9
