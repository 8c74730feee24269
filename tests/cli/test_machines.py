"""The same binary on older CPUs, without executable memory, and under caps on memory."""

import ctypes
import io
import os
import platform
import resource
import subprocess

import numpy as np
import pytest
from shell import BROKEN5, WEFT, build, line, refusal, weft

pytestmark = pytest.mark.skipif(
    "WEFT_SANITIZED" in os.environ, reason="sanitizers need a plain machine"
)
x86_only = pytest.mark.skipif(platform.machine() != "x86_64", reason="needs x86-64")


def check_every_job(tmp_path, launcher, kernels, **options):
    def run(*args, code=0):
        command = [*launcher, WEFT, *map(str, args)]
        done = subprocess.run(command, capture_output=True, timeout=300, **options)
        assert done.returncode == code, done.stderr
        return done.stdout

    def on_array(array, *args):
        np.save(tmp_path / "in.npy", array)
        return np.load(io.BytesIO(run(args[0], tmp_path / "in.npy", "-o", "-", *args[1:])))

    assert kernels in run("--version").decode()
    sorter = build(tmp_path / "n.json", "sorter", "-n", 22, "-k", 7)
    for method in ("exhaustive", "sets", "sat"):
        run("verify", sorter, "--method", method)
    run("verify", BROKEN5, "--method", "random", code=1)

    rng = np.random.default_rng(0)
    for dtype, length in [("u1", 19), ("i2", 9), ("f4", 33), ("i8", 5), ("f8", 700), ("i4", 7000)]:
        a = (rng.random((20, length)) * 200).astype(dtype)
        assert (on_array(a, "sort") == np.sort(a)).all()
        assert (on_array(a, "argsort") == np.argsort(a, kind="stable")).all()
        assert (on_array(a, "median", "--axis", 0) == np.median(a, 0)).all()
    bits = rng.random((41, 999)) < 0.5
    assert (on_array(bits, "vote") == (bits.sum(0) > 20)).all()


@x86_only
@pytest.mark.parametrize(
    ("cpu", "kernels"),
    [("kvm64", "sse2, layer"), ("core2duo", "sse2, layer"), ("Haswell", "avx2, generated")],
)
def test_older_cpus(tmp_path, cpu, kernels):
    check_every_job(tmp_path, ["qemu-x86_64", "-cpu", cpu], kernels)


@x86_only
def test_executable_memory_denied(tmp_path):
    # A seccomp filter, as systemd's MemoryDenyWriteExecute installs: mprotect(PROT_EXEC) fails.
    load, equals, any_bit, give = 0x20, 0x15, 0x45, 0x06
    rules = [
        (load, 0, 0, 0),
        (equals, 0, 3, 10),
        (load, 0, 0, 32),
        (any_bit, 0, 1, 4),
        (give, 0, 0, 0x50001),
        (give, 0, 0, 0x7FFF0000),
    ]
    program = np.array(rules, "u2,u1,u1,u4")
    header = np.array([len(rules), program.ctypes.data], "u8")
    prctl = ctypes.CDLL(None).prctl

    def deny():
        for arguments in [(38, 1, 0, 0, 0), (22, 2, header.ctypes.data, 0, 0)]:
            assert prctl(*map(ctypes.c_ulong, arguments)) == 0

    if "generated" not in weft("--version").stdout:
        pytest.skip("this CPU has no generated kernels")
    check_every_job(tmp_path, [], "layer kernels: executable memory is denied", preexec_fn=deny)


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20))
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))


HEAD = '{"format":"weft-network","version":1,'


@pytest.mark.parametrize(
    ("args", "text", "message"),
    [
        ("verify -", HEAD + '"inputs":16777217,"layers":[]}', "limit of 16777216"),
        ("verify -", "0:4000000000", "limit of 16777216"),
        ("verify -", "1000000000000 1000000000000\n1 1 1\n2 2 2", "limit of 16777216"),
        ("verify -", HEAD + '"x":' + "[" * 1_000_000, "nested more than 64"),
        ("verify -", "(" * 1_000_000, "nested more than 64"),
        ("verify /dev/zero", "", "not a text file"),
        ("verify - --method exhaustive", "0:99", "limit of 61"),
        ("build sorter -n 1e9", "", "nearest that works"),
        ("build bose-nelson -n 1e7", "", "nearest that works"),
        ("build majority -n 300000 -k 8192 --gates threshold", "", "past the limits"),
        ("build amplifier -n 1001", "", "past the limits"),
        ("build sub-log-squared -n 15 --seed-bits 64", "", "past the limits"),
        ("plan sorter -n 1e18", "", "past the limits"),
        ("draw -", "0:9999", "too large to draw"),
    ],
    ids=lambda value: value[:24],
)
def test_past_a_limit_comes_a_quick_refusal(args, text, message):
    assert message in refusal(*args.split(), input=text, preexec_fn=capped)


def test_huge_files_are_refused_unread(tmp_path):
    file = tmp_path / "huge"
    file.write_text("0:1\n" * 100)
    os.truncate(file, 5 << 30)
    assert "past the limit of 4096 MiB" in refusal("info", file, preexec_fn=capped)
    with file.open("wb") as out:
        header = {"descr": "<f8", "fortran_order": False, "shape": (2**40, 2**10)}
        np.lib.format.write_array_header_1_0(out, header)
    assert "cut short" in refusal("sort", file, preexec_fn=capped)


def test_an_endless_line_is_refused():
    def roomier():
        resource.setrlimit(resource.RLIMIT_AS, (1500 << 20, 1500 << 20))

    assert "the line is past the limit" in refusal(
        "sort", "-", input="1," * (140 << 20), preexec_fn=roomier
    )


@pytest.mark.parametrize("method", ["sets", "sat"])
def test_running_out_of_memory_is_undecided(tmp_path, method):
    kind = ("transposition", "-n", 100) if method == "sets" else ("bitonic", "-n", 32768)
    file = build(tmp_path / "n.json", *kind)
    result = line("verify", file, "--method", method, "--memory", "1T", code=3, preexec_fn=capped)
    assert result["reason"] == "out of memory"
    assert result["verdict"] == "unrefuted"
