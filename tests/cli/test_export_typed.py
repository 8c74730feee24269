"""Exported code with a type, a direction, a payload or a valid bit."""

import ctypes
import json
import random
import re
import subprocess

import numpy as np
import pytest
from shell import SORT4, build, refusal, weft

TYPES = [f"{kind}{bits}" for kind in ("int", "uint") for bits in (8, 16, 32, 64)]
TYPES += ["float32", "float64"]


def tool(*command, **options):
    return subprocess.run(command, capture_output=True, text=True, check=True, **options).stdout


def hard_values(rng, dtype, shape):
    bits = rng.integers(0, 256, (*shape, np.dtype(dtype).itemsize), np.uint8)
    values = bits.view(dtype)[..., 0]
    if values.dtype.kind == "f":
        special = np.array([0.0, -0.0, np.nan, -np.nan, np.inf, -np.inf, 1, 1], dtype)
    else:
        special = np.array([0, 1, 1, np.iinfo(dtype).min, np.iinfo(dtype).max], dtype)
    return np.where(rng.random(shape) < 0.5, values, rng.choice(special, shape))


@pytest.mark.parametrize(("compiler", "language"), [("gcc", "c"), ("clang++", "cpp")])
def test_typed_code_has_no_branch_and_keeps_every_bit(tmp_path, compiler, language):
    file = build(tmp_path / "n.json", "odd-even-merge", "-n", 12)
    cases = [(dtype, i % 2 == 0, None) for i, dtype in enumerate(TYPES)]
    cases += [("float32", False, None), ("float64", True, None), ("float32", True, "uint8")]
    cases += [("int32", False, "float64"), ("uint8", False, "int32")]
    source = ""
    for i, (dtype, descending, payload) in enumerate(cases):
        options = ["--type", dtype, "--name", f"f{i}"] + ["--descending"] * descending
        options += ["--payload", payload] if payload else []
        source += 2 * weft("convert", file, "--to", language, *options).stdout  # the guard
        parameters = re.search(rf" f{i}\((.*)\) {{", source)[1]
        linkage = 'extern "C" ' * (language == "cpp")
        source += (
            f"{linkage}void run{i}({parameters}) {{ f{i}(v{', payload' * bool(payload)}); }}\n"
        )
    (tmp_path / f"f.{language}").write_text(source)
    standard = "-std=c99" if language == "c" else "-std=c++14"
    flags = (standard, "-O2", "-Wall", "-Wextra", "-Wconversion", "-Werror", "-fPIC")
    tool(compiler, *flags, "-S", f"f.{language}", cwd=tmp_path)
    assert not re.search(r"\t(j(?!mp)\w+|b\.\w+|[ct]bn?z)\t", (tmp_path / "f.s").read_text())
    tool(compiler, "-shared", "f.s", "-o", "f.so", cwd=tmp_path)
    library = ctypes.CDLL(str(tmp_path / "f.so"))
    rng = np.random.default_rng(6)
    for i, (dtype, descending, payload) in enumerate(cases):
        for keys in hard_values(rng, dtype, (100, 12)):
            moved = hard_values(rng, payload or "uint8", (12,))
            old_keys, old_moved = keys.copy(), moved.copy()
            getattr(library, f"run{i}")(*(ctypes.c_void_p(a.ctypes.data) for a in (keys, moved)))
            numbers = np.sort(old_keys[old_keys == old_keys])
            np.testing.assert_array_equal(keys[: len(numbers)], numbers[:: -1 if descending else 1])

            def pairs(keys, moved, payload=payload):
                return sorted(
                    (key.tobytes(), payload and value.tobytes())
                    for key, value in zip(keys, moved, strict=True)
                )

            assert pairs(keys, moved) == pairs(old_keys, old_moved)


def test_verilog_with_a_payload_and_a_valid_bit(tmp_path):
    options = "--to verilog --name net --descending --payload uint8 --registers --valid"
    file = build(tmp_path / "n.json", "sorter", "-n", 6, "-k", 3)
    weft("convert", file, *options.split(), "-o", tmp_path / "net.v")
    latency = len(json.loads(file.read_text())["layers"])
    rng = random.Random(3)
    rows = [(rng.sample(range(256), 6), rng.random() < 0.7, step in (0, 20)) for step in range(40)]
    steps = "".join(
        f"in = 48'h{bytes(row[::-1]).hex()}; valid = {valid:d}; reset = {reset:d};"
        '#1 $display("%b %h %h", done, out, moved); clk = 1; #1 clk = 0;\n'
        for row, valid, reset in rows
    )
    (tmp_path / "test.v").write_text(f"""module test;
        reg clk = 0, valid, reset; reg [47:0] in; wire [47:0] out, moved; wire done;
        net it(.clk(clk), .reset(reset), .in_valid(valid), .out_valid(done), .in(in), .out(out),
               .in_payload(~in), .out_payload(moved));
        initial begin {steps} end
        endmodule\n""")
    tool("iverilog", "-g2001", "net.v", "net.v", "test.v", cwd=tmp_path)
    printed = [text.split() for text in tool("vvp", "a.out", cwd=tmp_path).splitlines()]
    for step, (done, out, moved) in enumerate(printed[latency:]):
        row, valid, _ = rows[step]
        assert done == str(int(valid and not any(r[2] for r in rows[step : step + latency])))
        assert out == bytes(sorted(row)).hex()
        assert moved == bytes(255 - key for key in sorted(row)).hex()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--to c --name int", "keyword"),
        ("--to cpp --name class", "keyword"),
        ("--to verilog --name module", "keyword"),
        ("--to verilog --valid", "goes with --registers"),
        ("--to verilog --type int8", "WIDTH and SIGNED"),
        ("--to cn --descending", "for a network in c"),
        ("--to c --type float16", "float16"),
    ],
)
def test_refusals(options, message):
    assert message in refusal("convert", SORT4, *options.split())
