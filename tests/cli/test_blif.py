"""BLIF as Yosys, ABC and SIS write it."""

import subprocess

import pytest
from shell import line, refusal, weft

HEAD = ".model vote\n.inputs first second third\n.outputs most\n"
TABLE = ".names first second third most\n11- 1\n1-1 1\n-11 1\n"


def verdict(text, code=0):
    return line("verify", "-", input=text, code=code)


def test_a_missing_end_is_said():
    assert "no .end" in verdict(HEAD + TABLE)["assumptions"][0]
    assert "no .end" in verdict(HEAD + TABLE.removesuffix("-11 1\n"), code=1)["assumptions"][0]


@pytest.mark.parametrize(
    "annotation",
    [
        ".area 12.5",
        ".delay first NONINV 1 999 1 0.2 1 0.2",
        ".wire_load_slope 0.00\n.wire 0.1 0.2",
        ".input_drive first 0.1 0.1\n.default_input_drive 0.10 0.10",
        ".output_load most 2\n.default_output_load 2.00",
        ".max_input_load first 4\n.default_max_input_load 999.00",
        ".and_gate_delay 1",
    ],
)
def test_delays_and_loads_change_nothing(annotation):
    assert not verdict(f"{HEAD}{annotation}\n{TABLE}.end\n").get("assumptions")


@pytest.mark.parametrize("command", [".conn", ".barbuf", ".short"])
def test_a_connection_goes_from_the_first_name_to_the_second(command):
    inner = HEAD + TABLE.replace("most", "inner")
    verdict(f"{inner}{command} inner most\n.end\n")
    verdict(f"{inner}{command} first most\n.end\n", code=1)


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_backslash_may_stand_anywhere(line_end):
    text = HEAD + TABLE + ".end\n"
    plain = weft("convert", "-", "--to", "weft", input=text).stdout
    broken = "".join(c if c == "\n" else c + "\\\n" for c in text[12:]).replace("\\\n\n", "\n")
    as_abc_reads = text.replace("first second", "first\\\nsecond")
    for spelling in (text[:12] + broken, as_abc_reads):
        spelling = spelling.replace("\n", line_end)
        assert weft("convert", "-", "--to", "weft", input=spelling).stdout == plain


def test_a_backslash_after_other_blanks_joins_no_word():
    verdict(HEAD + TABLE + "\r\\\n.end\n")


def test_a_break_that_tools_read_in_two_ways_is_said():
    text = HEAD.replace("third\n", "third a\\\nb\n") + TABLE + ".end\n"
    result = line("verify", "-", "--property", "threshold:2", input=text, code=1)
    assert len(result["counterexample"]["input"]) == 4
    assert ":2:28 goes on" in result["assumptions"][0]


def test_dont_cares_are_no_part_of_the_circuit():
    dont_cares = ".exdc\n.inputs first second third\n.outputs most\n.names first most\n1 1\n.end\n"
    assert ".exdc" in verdict(HEAD + TABLE + dont_cares)["assumptions"][0]
    verdict(HEAD + ".names second third most\n11 1\n" + dont_cares, code=1)


def through_yosys(folder, cases, options):
    (folder / "v.v").write_text(
        "module v(input [2:0] x, output reg y); always @* case (x)\n"
        f"{cases}\ndefault: y = 1'bx; endcase endmodule\n"
    )
    script = f"read_verilog v.v; proc -norom; techmap; opt_clean; write_blif {options} v.blif"
    subprocess.run(["yosys", "-q", "-p", script], cwd=folder, check=True)
    assert "$undef" in (folder / "v.blif").read_text()
    return folder / "v.blif"


@pytest.mark.parametrize("options", ["", "-impltf", "-conn -attr -param -cname"])
def test_an_x_is_never_taken_for_zero(tmp_path, options):
    whole = through_yosys(tmp_path, "3, 5, 6, 7: y = 1; 0, 1, 2, 4: y = 0;", options)
    assert line("verify", whole)["verdict"] == "proved"
    gap = through_yosys(tmp_path, "3, 5, 6, 7: y = 1; 0, 1, 2: y = 0;", options)
    assert "may reach an output on the input 001" in refusal("verify", gap)


@pytest.mark.parametrize("options", ["", "-noabc"])
def test_a_voter_as_yosys_makes_it_of_a_loop(tmp_path, options):
    (tmp_path / "v.v").write_text(
        "module v(input [200:0] x, output y); reg [8:0] c; integer i; assign y = c > 100;\n"
        "always @* begin c = 0; for (i = 0; i < 201; i = i + 1) c = c + x[i]; end endmodule\n"
    )
    script = f"read_verilog v.v; synth {options} -top v; write_blif v.blif"
    subprocess.run(["yosys", "-q", "-p", script], cwd=tmp_path, check=True)
    assert line("verify", tmp_path / "v.blif")["verdict"] == "proved"
    assert line("verify", tmp_path / "v.blif", "--property", "threshold:100", code=1)


def test_a_wire_without_a_driver_matters_only_if_it_is_used():
    verdict(HEAD + TABLE + ".names loose spare\n1 1\n.end\n")
    used = HEAD + TABLE.replace("most", "inner") + ".names inner loose most\n00 0\n.end\n"
    assert ":8:14: 'loose' is never defined" in refusal("verify", "-", input=used)


def test_two_unknowns_do_not_cancel():
    inner = HEAD + TABLE.replace("most", "inner") + ".names $undef\n"
    differ = ".names $undef $undef differ\n01 1\n10 1\n.names inner differ most\n00 0\n.end\n"
    assert "unknown" in refusal("verify", "-", input=inner + differ)
