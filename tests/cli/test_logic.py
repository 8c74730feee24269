"""Other tools' circuits: AIGER and BLIF, with inverters."""

import json
import os
import subprocess
from pathlib import Path

import pytest
from shell import ROOT, build, line, refusal, weft

DATA = ROOT / "tests" / "cli" / "data"
AAG = (DATA / "vote3.aag").read_text()
BLIF = (DATA / "vote3.blif").read_text()


def abc(script, folder):
    return subprocess.run(
        ["berkeley-abc", "-c", script], cwd=folder, capture_output=True, text=True, check=True
    ).stdout


@pytest.mark.parametrize("name", ["vote3.aag", "vote3.blif"])
def test_every_command_takes_them(tmp_path, name):
    assert line("verify", DATA / name)["verdict"] == "proved"
    assert line("info", DATA / name)["inputs"] == 3
    assert line("bench", DATA / name, "--seconds", 0.001)["kernels"]
    for file, text in zip("abc", ("weft", "wefT", "left"), strict=True):
        (tmp_path / file).write_text(text)
    assert weft("vote", *"abc", "--circuit", DATA / name, "-o", "-", cwd=tmp_path).stdout == "weft"
    native = weft("convert", DATA / name, "--to", "weft").stdout
    assert json.loads(native)["version"] == (2 if name.endswith("aag") else 1)
    assert line("verify", "-", input=native)["verdict"] == "proved"


def test_what_abc_makes_of_a_circuit_is_still_proved_and_comes_back(tmp_path):
    file = build(tmp_path / "c.json", "majority", "-n", 33, "-k", 4, "--gates", "threshold")
    weft("convert", file, "--to", "aiger", "-o", tmp_path / "c.aig")
    abc("read c.aig; dc2; write_aiger -s small.aig; if -K 4; write_blif small.blif", tmp_path)
    for name in ("small.aig", "small.blif"):
        assert line("verify", tmp_path / name)["verdict"] == "proved"
        assert line("verify", tmp_path / name, "--property", "threshold:16", code=1)
    (tmp_path / "xor.blif").write_text(
        ".model x\n.inputs x0 x1 \\\n x2\n.outputs y0\n.names t x2 y0\n"
        "01 0\n10 0\n.names x0 x1 t\n10 1\n.end\n"
    )
    for form, back in [("aiger", "back.aig"), ("blif", "back.blif")]:
        weft("convert", tmp_path / "xor.blif", "--to", form, "-o", tmp_path / back)
        assert "are equivalent" in abc(f"cec xor.blif {back}", tmp_path)


def test_exported_code_has_the_inverters(tmp_path):
    code = weft("convert", DATA / "vote3.aag", "--to", "c", "--name", "f").stdout
    main = "int main(void) { WEFT_WORD v[] = {0xF0, 0xCC, 0xAA}; return f(v) != 0xE8; }\n"
    (tmp_path / "f.c").write_text(code + main)
    subprocess.run("cc -Wall -Werror f.c && ./a.out", shell=True, cwd=tmp_path, check=True)
    module = weft("convert", DATA / "vote3.aag", "--to", "verilog", "--name", "f").stdout
    (tmp_path / "f.v").write_text(
        module + "module t; wire [7:0] y; f #(8) it(24'hF0CCAA, y);\n"
        'initial #1 $display("%h", y); endmodule\n'
    )
    assert subprocess.check_output("iverilog f.v && vvp a.out", shell=True, cwd=tmp_path) == b"e8\n"


def test_a_published_voter():
    voter = Path(os.environ.get("WEFT_CORPUS", "/nonexistent")).parent / "circuits" / "voter.aig"
    if not voter.exists():
        pytest.skip("there is no circuits/voter.aig beside WEFT_CORPUS")
    assert line("verify", voter)["verdict"] == "proved"
    assert line("verify", voter, "--method", "sets", "--property", "threshold:500", code=1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("aag 2 1 1 1 0\n2\n4 2\n4\n", ":1: the circuit has latches"),
        (BLIF.replace(".end", ".latch m s\n.end"), ":8:1: the circuit has latches"),
        (AAG.replace("14 13 9\n", ""), "cut short"),
        (AAG + "16 2 4\n", ":10: expected a name or a comment"),
        (AAG.replace("8 4 2", "8 4 14"), "depends on itself"),
        (AAG.replace("8 4 2", "8 4 20"), ":6: literal 20 is never defined"),
        (AAG.replace("10 5 3", "8 5 3"), ":7: literal 8 is defined twice"),
        ("aig 3 2 0 1 1\n6\n\x02", "cut short inside its gates"),
        ("aig 99999999999 99999999999 0 1 0\n2\n", "1 to 16777216 inputs"),
        (BLIF.replace(".end", ".names z \\"), "cut short"),
        (BLIF.replace(".end", ".conn p\n.end"), ":8:1: .conn takes two names"),
        (BLIF.replace(".end", ".conn p m\n.end"), "'m' is defined twice"),
        (BLIF.replace(".end", ".exdc\n.latch m s\n.end"), "has latches"),
        (BLIF + BLIF, "a second model"),
        (BLIF.replace("1-1 1", "1-1 0"), ":6:5: all rows"),
        (BLIF.replace("1-1 1", "1- 1"), ":6:1: a row has"),
        (BLIF.replace("p q r m", "p q s m"), "'s' is never defined"),
        (BLIF.replace("p q r m", "p q m m"), "depends on itself"),
        (BLIF.replace(".end", ".subckt f a=p\n.end"), "cannot read '.subckt'"),
        (
            '{"format":"weft-circuit","version":1,"inputs":1,"gates":[{"not":0}],"outputs":[1]}',
            "'not'",
        ),
    ],
    ids=lambda value: value[-16:],
)
def test_refusals(text, message):
    assert message in refusal("verify", "-", input=text)
