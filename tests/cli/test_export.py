import ctypes
import itertools
import json
import random
import subprocess
from xml.etree import ElementTree

import pytest
from shell import BROKEN5, SORT4, apply, build, refusal, weft, write_network

NASTY = 'a */ \\\n#error x\n`define y ??/ <script>&amp; \\input{/dev/null} $%"\x1b[2J\\'
RNG = random.Random(1)


def tool(*command, code=0, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == code, done.stdout + done.stderr
    return done.stdout


def named(file):
    file.write_text(json.dumps({**json.loads(file.read_text()), "name": NASTY}))
    return file


def compiled(tmp_path, file, language, call):
    """The exported function, as the C function `call` makes of `int *v` and `int *out`."""
    code = weft("convert", named(file), "--to", language, "--name", "f").stdout
    source = tmp_path / f"f.{language}"
    linkage = 'extern "C" ' if language == "cpp" else ""
    source.write_text(f"{code}\n{linkage}void run(int *v, int *out) {{ {call}; (void)out; }}\n")
    standard = ("cc", "-std=c99") if language == "c" else ("c++", "-std=c++14")
    flags = ("-O2", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC", "-DWEFT_WORD=int")
    tool(*standard, *flags, source, "-o", tmp_path / "f.so")
    assert "\tj" not in tool(*standard, *flags, "-S", source, "-o", "-").replace("\tjmp", "")
    library = ctypes.CDLL(str(tmp_path / "f.so"))

    def run(values):
        v, out = ((ctypes.c_int * len(values))(*values) for _ in range(2))
        library.run(v, out)
        return list(v), list(out)

    return run, code


@pytest.mark.parametrize("language", ["c", "cpp"])
@pytest.mark.parametrize(
    ("options", "call", "right"),
    [
        ("sorter -k 4", "f(v)", lambda s, v, out: v == s),
        ("median", "out[0] = f(v)", lambda s, v, out: out[0] == s[5]),
        ("top --top 3", "f(v, out)", lambda s, v, out: sorted(out[:3]) == s[-3:]),
    ],
)
def test_exported_networks_compile_without_branches_and_run(
    tmp_path, language, options, call, right
):
    file = build(tmp_path / "n.json", *options.split(), "-n", 11)
    run, code = compiled(tmp_path, file, language, call)
    assert "is proved" in code
    for _ in range(300):
        values = [RNG.randrange(-9, 9) for _ in range(11)]
        assert right(sorted(values), *run(values))


def test_exported_circuit_votes(tmp_path):
    file = build(tmp_path / "c.json", "majority", "-n", 7, "-k", 4, "--gates", "majority")
    run, _ = compiled(tmp_path, file, "c", "out[0] = f(v)")
    for bits in itertools.product([0, -1], repeat=7):
        assert run(bits)[1][0] == sorted(bits)[3]


def test_unneeded_halves_are_dropped_and_faults_are_marked():
    minimum = weft("convert", SORT4, "--to", "c", "--property", "select:0").stdout
    assert minimum.count("?") == 3
    broken = weft("convert", BROKEN5, "--to", "verilog")
    assert "REFUTED" in broken.stdout and "REFUTED" in broken.stderr
    assert "no identifier" in refusal("convert", SORT4, "--to", "c", "--name", "a;b")


def packed(values):
    return "".join(f"{v:03x}" for v in values[::-1])


@pytest.mark.parametrize(("registers", "signed"), [(False, 0), (True, 1)])
@pytest.mark.parametrize("kind", ["sorter", "median"])
def test_verilog_simulates(tmp_path, kind, registers, signed):
    file = named(build(tmp_path / "n.json", kind, "-n", 9, "-k", 3))
    flags = ["--registers"] * registers
    weft("convert", file, "--to", "verilog", "--name", "net", *flags, "-o", tmp_path / "net.v")
    latency = len(json.loads(file.read_text())["layers"]) if registers else 0
    rows = [[RNG.randrange(4096) for _ in range(9)] for _ in range(100)]
    steps = "".join(
        f"""in = 108'h{packed(row)}; #1 $display("%h", out); clk = 1; #1 clk = 0;\n"""
        for row in rows + rows[:latency]
    )
    (tmp_path / "test.v").write_text(f"""module test;
        reg clk = 0; reg [107:0] in; wire [{107 if kind == "sorter" else 11}:0] out;
        net #(.WIDTH(12), .SIGNED({signed})) it({".clk(clk), " * registers}.in(in), .out(out));
        initial begin {steps} end
        endmodule\n""")
    tool("iverilog", "-g2001", "net.v", "test.v", cwd=tmp_path)
    printed = tool("vvp", "a.out", cwd=tmp_path).split()[latency:]
    for row, text in zip(rows, printed, strict=True):
        ordered = sorted(row, key=lambda v: v ^ (2048 * signed))
        wanted = ordered if kind == "sorter" else ordered[4:5]
        assert text == packed(wanted)


@pytest.mark.parametrize(("form", "suffix"), [("blif", "blif"), ("aiger", "aig")])
def test_abc_checks_majority_against_its_truth_table(tmp_path, form, suffix):
    names = " ".join(f"x{i}" for i in range(9))
    ones = [
        "".join(bits) + " 1\n" for bits in itertools.product("01", repeat=9) if bits.count("1") > 4
    ]
    table = f".model table\n.inputs {names}\n.outputs y0\n.names {names} y0\n{''.join(ones)}.end\n"
    (tmp_path / "table.blif").write_text(table)
    for options, verdict in [
        ("majority -k 4 --gates majority", "are equivalent"),
        ("valiant --layers 4", "NOT EQUIVALENT"),
    ]:
        file = named(build(tmp_path / "c.json", *options.split(), "-n", 9))
        weft("convert", file, "--to", form, "-o", tmp_path / f"c.{suffix}")
        assert verdict in tool("berkeley-abc", "-c", f"cec table.blif c.{suffix}", cwd=tmp_path)


def test_dimacs_asks_an_outside_solver_the_same_question():
    for file, wanted in [
        (SORT4, "sorts"),
        (SORT4, "top:2"),
        (BROKEN5, "select:0"),
        (SORT4, "median"),
    ]:
        tool(
            "cadical",
            "-q",
            input=weft("convert", file, "--to", "dimacs", "--property", wanted).stdout,
            code=20,
        )
    model = tool(
        "cadical", "-q", input=weft("convert", BROKEN5, "--to", "dimacs").stdout, code=10
    ).split()
    output = apply(
        [(0, 4), (1, 3), (0, 2), (2, 4), (0, 1), (1, 2), (3, 4)],
        [str(i) in model for i in range(1, 6)],
    )
    assert output != sorted(output)


def test_text_drawing():
    assert weft("draw", "-", "--redundant", "--trace", "10", input="0:1,0:1").stdout == (
        "0: 1 ━━━●────○─── 0\n        │    ┊\n1: 0 ───●━━━━○━━━ 1\n"
    )
    assert "━" in weft("draw", BROKEN5, "--counterexample").stdout


def test_names_stay_text_in_drawings(tmp_path):
    file = named(write_network(tmp_path / "n.json", 5, [(0, 2, 3, 4), (1, 0)]))
    weft("draw", file, "-o", tmp_path / "n.svg")
    svg = ElementTree.parse(tmp_path / "n.svg").getroot()
    assert svg.find("{*}text").text == NASTY.replace("\n", " ").replace("\x1b", " ")
    assert len(svg.findall(".//{*}circle")) == 5
    title = weft("draw", file, "--to", "tikz").stdout.splitlines()[1]
    assert not {"$", "%", "#", "&"} & set(title) and "\\input" not in title
    assert "\x1b" not in weft("draw", file).stdout + weft("info", file).stdout

    circuit = named(build(tmp_path / "c.json", "majority", "-n", 5, "-k", 3, "--gates", "majority"))
    drawn = ElementTree.fromstring(tool("dot", "-Tsvg", input=weft("draw", circuit).stdout))
    assert svg.find("{*}text").text in [text.text for text in drawn.findall(".//{*}text")]
