"""`weft search` as a user runs it. Results are checked by plain Python."""

import itertools
import json
import os
import pty
import signal
import subprocess
from pathlib import Path

import pytest
from shell import (
    BROKEN5,
    ROOT,
    WEFT,
    apply,
    build,
    comparators_of,
    line,
    refusal,
    weft,
    write_network,
)


def sorts(path):
    network = comparators_of(path)
    inputs = itertools.product((0, 1), repeat=json.loads(path.read_text())["inputs"])
    return all(apply(network, bits) == sorted(bits) for bits in inputs)


def test_the_network_goes_to_standard_output_or_a_file(tmp_path):
    words = ["search", "sorter", "-n", "9", "--minimize", "size", "--fresh", "--threads", "1"]
    done = weft(*words)
    assert "proved 'sorts' on 9 inputs: size 25" in done.stderr
    out = tmp_path / "out.json"
    result = line(*words, "-o", out)
    assert (result["size"], result["reached"], result["optimal"]) == (25, True, True)
    assert out.read_text() == done.stdout
    assert sorts(out)


def test_every_isa_takes_the_same_steps():
    words = [
        "search",
        "median",
        "-n",
        "14",
        "-k",
        "3",
        "--fresh",
        "--steps",
        "1e5",
        "--seed",
        "7",
        "--threads",
        "1",
    ]
    plainest = "neon" if "neon" in weft("--version").stdout else "sse2"
    assert weft(*words).stdout == weft(*words, env={"WEFT_ISA": plainest}).stdout


def test_a_target_that_is_missed_is_undecided_but_keeps_the_best(tmp_path):
    out = tmp_path / "out.json"
    words = [
        "search",
        "sorter",
        "-n",
        "13",
        "--minimize",
        "size",
        "--target",
        "44",
        "--steps",
        "1e4",
    ]
    assert not line(*words, "-o", out, code=3)["reached"]
    assert len(comparators_of(out)) == 45


def test_start_and_prefix(tmp_path):
    start, out = build(tmp_path / "start.json", "transposition", "-n", 8), tmp_path / "out.json"
    assert line("search", "sorter", "--start", start, "-o", out)["size"] == 19
    assert sorts(out)
    prefix = write_network(tmp_path / "prefix.json", 8, [(0, 7), (0, 1)])
    line("search", "sorter", "-n", 8, "--prefix", prefix, "--steps", "1e5", "-o", out)
    assert [c for c in comparators_of(out) if {0, 1, 7} & set(c)][:2] == [[0, 7], [0, 1]]
    assert sorts(out)
    assert "does not begin" in refusal("search", "sorter", "--start", start, "--prefix", prefix)
    assert "input 10100 gives 00101" in refusal("search", "sorter", "--start", BROKEN5)


def test_a_second_run_keeps_a_better_output(tmp_path):
    out = tmp_path / "out.json"
    words = ["search", "merger", "-n", 18, "-k", 5, "--minimize", "size", "--threads", 1]
    known = line(*words, "--steps", 0, "-o", out)["size"]
    found = line(*words, "--target", known - 1, "-o", out)["size"]
    assert line(*words, "--steps", 0, "-o", out)["size"] == found < known


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("sorter -n 65", "-n 64"),
        ("sorter -n 0", "-n 1"),
        ("sorter -n 8 -k 1", "-k 2"),
        ("sorter -n 16 --max-depth 8", "--max-depth 9"),
        ("sorter -n 10 --minimize size --target 28", "--target 29"),
        ("median -n 27 -k 3 --target 2", "--target 3"),
        ("sorter -n 8 --minimize depth --max-depth 7", "--target"),
        ("select -n 8", "--rank"),
        ("top -n 8 --top 9", "--top 8"),
        ("sorter -n 8 --rank 1", "does not take --rank"),
        ("sortr -n 8", "'sorter'"),
        ("sorter -n 30 --time-limit -1", "--time-limit"),
        ("sorter -n 30 -o missing/out.json", "missing/out.json"),
        ("sorter -n 30 -o out.svg", "writes JSON"),
    ],
)
def test_refusals_say_what_would_work(tmp_path, words, advice):
    assert advice in refusal("search", *words.split(), cwd=tmp_path)


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_a_terminal_shows_the_best_and_a_signal_loses_nothing(tmp_path, ending):
    out = tmp_path / "out.json"
    ours, theirs = pty.openpty()
    command = [
        WEFT,
        *["search", "sorter", "-n", "13", "--fresh", "--time-limit", "100", "--threads", "1", "-o"],
        out,
    ]
    with subprocess.Popen(command, stderr=theirs, env={**os.environ, "TERM": "xterm"}) as run:
        os.close(theirs)
        shown = b""
        while b"best: size" not in shown:
            shown += os.read(ours, 4096)
        run.send_signal(ending)
        assert run.wait(30) == (0 if ending == signal.SIGINT else -ending)
    os.close(ours)
    assert sorts(out)


def beside_weft(name):
    program = Path(WEFT).with_name(name)
    if not program.exists():
        pytest.skip(f"{name} was not built")
    return program


def test_mpi_ranks_search_side_by_side(tmp_path):
    local = "--allow-run-as-root --oversubscribe --mca btl self,vader --mca oob_tcp_if_include lo"
    out = tmp_path / "out.json"

    def ranks(words):
        command = ["mpirun", *local.split(), "-n", "3", beside_weft("weft-mpi"), "search", "sorter"]
        command += [*words.split(), "--fresh", "--threads", "1", "--json", "-o", out]
        return subprocess.run(command, capture_output=True, text=True, timeout=120)

    result = json.loads(ranks("-n 12 --steps 51200").stdout)
    assert result["steps"] >= 3 * 51200
    assert result["size"] == len(comparators_of(out))
    assert sorts(out)
    assert json.loads(ranks("-n 10 --target 7 --time-limit 0").stdout)["depth"] == 7
    assert ranks("-n 99").returncode == 2


def test_the_catalogue_tool_writes_its_gains(tmp_path):
    file = tmp_path / "catalogue.txt"
    file.write_text("weft-catalogue 1\n")
    words = ["--kind", "sorter", "-k", "2", "-n", "9", "--minimize", "size", "--time-limit", "60"]
    subprocess.run([beside_weft("weft-catalogue"), "improve", file, *words], check=True)
    head, origin, comparators = file.read_text().splitlines()[-1].split(" | ")
    assert head.startswith("sorter 9 2 25 ")
    assert "seed 0" in origin
    wires = [map(int, word.split(",")) for word in comparators.split()]
    assert sorts(write_network(tmp_path / "entry.json", 9, wires))


def test_the_tables_in_the_manual_are_the_catalogues(tmp_path):
    file, page = tmp_path / "catalogue.txt", tmp_path / "page.md"
    file.write_text((ROOT / "engine/construct/known/catalogue.txt").read_text())
    words = ["-n", "3", "--time-limit", "0.01", "--tables", page]
    subprocess.run([beside_weft("weft-catalogue"), "improve", file, *words], check=True)
    assert page.read_text() == (ROOT / "docs" / "catalogue.md").read_text()


def test_it_says_where_a_result_stands(tmp_path):
    start = build(tmp_path / "slow.json", "transposition", "-n", 8)
    words = ["search", "sorter", "--start", start, "--steps", 0, "-o", tmp_path / "out.json"]
    assert "is short of the best that Weft knew, of size 19" in weft(*words).stderr
    assert "is 9 over the published 19" in weft(*words).stderr
    summary = line(*words)
    assert (summary["known_size"], summary["beats_known"], summary["published_depth"]) == (19, 0, 6)
    assert "--minimize size gives size 60" in weft("build", "sorter", "-n", 16).stderr
    assert "--minimize" not in weft("build", "sorter", "-n", 8).stderr
