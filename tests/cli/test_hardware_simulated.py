"""Verdicts on hardware, against simulating the same files."""

import os
import random
import re

import pytest
from shell import line
from simulators import simulate

# Each orders two keys of 2 bits, with a payload of one bit below each.
CELLS = [
    "if (a[2:1] < b[2:1]) begin low <= a; high <= b; end else begin low <= b; high <= a; end",
    "begin low <= a[2:1] <= b[2:1] ? a : b; high <= a[2:1] > b[2:1] ? a : b; end",
    "if (a[2:1] > b[2:1]) {low, high} <= {b, a}; else if (a[2:1] <= b[2:1]) {low, high} <= {a, b};",
    "begin low <= a ^ (a ^ b) & {3{b[2:1] < a[2:1]}};"
    " high <= b ^ (a ^ b) & {3{b[2:1] < a[2:1]}}; end",
    "case (a[2:1] >= b[2:1]) 1: {low, high} <= {b, a}; 0: {low, high} <= {a, b}; endcase",
    "begin low <= {a, b} >> 3 * (a[2:1] < b[2:1]); high <= {b, a} >> 3 * (a[2:1] < b[2:1]); end",
]
CHANGES = [
    (r"(?<=\]) (<|<=|>|>=) (?=[ab]\[)", [" < ", " <= ", " > ", " >= ", " != "]),
    (r"(?<=[ (])[ab]\[2:1\]", ["a[2:1]", "b[2:1]", "a[1:0]", "b[2]", "b", "$signed(\\g<0>)"]),
    (r"\b[ab](?=[;}] | :)", ["a", "b", "3'bx", "3'd0"]),
    (r"@\(posedge clk\)(?= r)", ["@*"]),
    (r"\b[pqr][012](?=[,;)])", ["p0", "p1", "q1", "q2", "r1"]),
    (r"\bhigh <= [ab];", [""]),
]
# It prints the latencies at which a long random stream comes out right.
STREAM = """
module weft_testbench;
  reg clk = 0; reg [5:0] keys; reg [2:0] tags; wire [5:0] sorted; wire [2:0] sorted_tags;
  reg [8:0] sent[0:4]; reg [4:0] is_right = 31; integer cycle, age;
  three t (clk, keys, tags, sorted, sorted_tags);
  function [15:0] tally(input [8:0] v);
    tally = (1 << 2 * {v[1:0], v[6]}) + (1 << 2 * {v[3:2], v[7]}) + (1 << 2 * {v[5:4], v[8]});
  endfunction
  initial begin
    for (cycle = 0; cycle < 6000 && is_right != 0; cycle = cycle + 1) begin
      for (age = 4; age > 0; age = age - 1) sent[age] = sent[age - 1];
      sent[0] = $random; {tags, keys} = sent[0];
      #1 for (age = 0; age <= 4 && cycle > 8; age = age + 1)
        if (is_right[age] && (tally({sorted_tags, sorted}) == tally(sent[age])
            && sorted[1:0] <= sorted[3:2] && sorted[3:2] <= sorted[5:4]) !== 1) is_right[age] = 0;
      #1 clk = 1; #1 clk = 0;
    end
    $display("%0d", is_right);
  end
endmodule
"""


def mutant(rng):
    cell = rng.choice(CELLS)
    text = "".join(
        f"module {name} (input clk, input [2:0] a, b, output reg [2:0] low, high);\n"
        f"  always @{edge} {cell} \nendmodule\n"
        for name, edge in [("slow", "(posedge clk)"), ("quick", "*")]
    )
    head = "module three (input clk, input [5:0] keys, input [2:0] tags, output [5:0] sorted,"
    head += (
        " output [2:0] sorted_tags);\n  wire [2:0] p0, p1, q1, q2, y0, y1; reg [2:0] r0, r1, r2;\n"
    )
    body = """  slow first (clk, {keys[1:0], tags[0]}, {keys[3:2], tags[1]}, p0 , p1 );
  always @(posedge clk) r2 <= {keys[5:4], tags[2]};
  slow second (clk, p1, r2, q1 , q2 );
  always @(posedge clk) r0 <= p0;
  quick third (clk, r0, q1, y0, y1);
  assign sorted = {q2[2:1], y1[2:1], y0[2:1]}, sorted_tags = {q2[0], y1[0], y0[0]};
endmodule
"""
    text += "%" + body
    for pattern, choices in rng.sample(CHANGES, rng.choice([0, 1, 1, 2])):
        if found := list(re.finditer(pattern, text)):
            at = rng.choice(found)
            text = text[: at.start()] + at.expand(rng.choice(choices)) + text[at.end() :]
    return text.replace("%", head)


@pytest.mark.parametrize("part", range(2))
def test_mutants_agree_with_icarus(tmp_path, part):
    file, stream, bench = tmp_path / "three.v", tmp_path / "stream.v", tmp_path / "bench.v"
    stream.write_text(STREAM)
    seen = set()
    for seed in range(part, int(os.environ.get("WEFT_CASES", 40)), 2):
        file.write_text(mutant(random.Random(seed)))
        right = int(simulate(tmp_path, file, stream))
        options = ["--top", "three", "--type", "uint2", "--trace", bench, "--no-simulation"]
        verdict = line("verify", file, *options, code=0 if right else (1, 2))
        seen.add(verdict.get("verdict"))
        if right:
            assert right == 1 << verdict["latency"], seed
        elif "error" in verdict:
            assert "feeds back" in verdict["error"], seed
        else:
            assert "FATAL" in simulate(tmp_path, file, bench), seed
    assert {"proved", "refuted"} <= seen


# Of the two keys a and b, of 3 bits. A capital letter is the same with a sign.
VERILOG = """
    a+b A+B a-b A-B -a -A ~a ~A a*b A*B a/(b|1) A/(B|3'sd1) a%(b|1) A%(B|3'sd1) a&b A|B A^B a~^b
    A&b &a |a ^a ~^a !a a&&b a||b a<b A<B A<b a<=b A<=B a>b A>B a>=b A>=B a==b a!=b a===b A==-1
    a<<b A<<b a>>b A>>b a>>>b A>>>b A<<<b wide[a*9+:7] wide[B+40-:9] wide>>{a,b} wide<<{a,b,1'b0}
    wide+{b,wide[70:0]} wide-{24{b}} -wide wide<{24{b}} wide=={24{a}} $signed(wide)>$signed({24{b}})
    {a,2'd1}<{b,2'd2} {a,2'd2}<={b,2'd1} {A,2'd2}=={B,2'd2} a[0]?A:B {3{a[1]}}&b chosen placed
"""
SHARED = """
  wire signed [2:0] A = a, B = b;
  wire [71:0] wide = {12{a, b}} ^ 72'h1234_5678_9ABC_DEF0_5A;
  reg [4:0] chosen; reg [15:0] placed;
  always @* casez (a) 3'b1?0: chosen = b; 3'd1, 3'd3: chosen = 7;
    3'd5: chosen = ~b; default: chosen = 9; endcase
  always @* begin placed = {8{a[1:0]}}; placed[b[1:0] * 3 +: 4] = a; end
"""
VHDL = """
    a+b;a-b;a*b;a/(b or "001");a mod (b or "001");a and b;a nand b;a nor b;a xnor b;not a;
    minimum(a,b);maximum(a,b);shift_left(a,n);shift_right(a,n);rotate_left(a,n mod 3);-s;abs s;s*t;
    s/(t or "001");s mod (t or "001");s rem (t or "001");minimum(s,t);maximum(s,t);shift_right(s,n);
    resize(s,40)+(-3);
    resize(a,40)+x"123456789A";f(a<b);f(a<=b);f(a>b);f(a>=b);f(a=b);f(a/=b);f(s<t);
    f(s<=t);f(s>t);f(s>=t);f((or a)='1');f((and a)='1');chosen;
    row(n mod 4);placed(1);wide(n+2 downto n)
"""
IEEE = "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;\n"


def check_against(folder, name, design, table):
    """The design sorts only where its values are those of the table."""
    for flipped, code in [(table, 0), (table[:-1] + "10"[int(table[-1])], 1)]:
        (folder / name).write_text(design.replace("TABLE", flipped))
        line("verify", folder / name, "--top", "m", "--type", "uint3", "--time-limit", 0, code=code)


def test_operators_of_verilog(tmp_path):
    items = VERILOG.split()
    widths = [72 if "wide" in item and "[" not in item[:5] else 7 for item in items]
    values = SHARED + "".join(
        f"  wire [{width - 1}:0] v{i} = {item};\n"
        for i, (item, width) in enumerate(zip(items, widths, strict=True))
    )
    size = sum(widths)
    values += f"  wire [{size - 1}:0] all = {{{', '.join(f'v{i}' for i in range(len(items)))}}};\n"
    (tmp_path / "table.v").write_text(
        f"module weft_testbench; reg [2:0] a, b; integer i;\n{values} initial"
        ' for (i = 63; i >= 0; i = i - 1) begin {a, b} = i; #1 $display("%b", all); end endmodule'
    )
    table = "".join(simulate(tmp_path, tmp_path / "table.v").split())
    design = f"""module m (input [2:0] a, b, output [2:0] low, high);\n{values}
      wire [{64 * size - 1}:0] known = {64 * size}'bTABLE;
      assign {{low, high}} = all != known[{{a, b}} * {size} +: {size}] ? 6'o70
        : a < b ? {{a, b}} : {{b, a}};
    endmodule"""
    check_against(tmp_path, "m.v", design, table)


def test_operators_of_vhdl(tmp_path):
    items = [item.strip() for item in VHDL.split(";")]
    size = 40 * len(items)
    declarations = f"""
      type rows is array (0 to 3) of unsigned(2 downto 0);
      signal row, placed : rows; signal s, t : signed(2 downto 0); signal n : natural range 0 to 7;
      signal chosen : unsigned(2 downto 0); signal wide : unsigned(11 downto 0);
      signal every : unsigned({size - 1} downto 0);
      function f(holds : boolean) return unsigned is begin
        if holds then return "1"; else return "0"; end if; end;"""
    values = """s <= signed(a); t <= signed(b); n <= to_integer(b); wide <= a & b & not a & a;
      row <= (a, b, not a, "101");
      with a select chosen <= b when "001", not b when "110", "101" when others;
      process (all) begin placed <= row; placed(n mod 4) <= a; end process;\n"""
    for i, item in enumerate(items):
        values += f"every({40 * i + 39} downto {40 * i}) <= unsigned(resize({item}, 40));\n"
    (tmp_path / "table.vhd").write_text(
        f"""{IEEE}entity weft_testbench is end; architecture x of weft_testbench is
        signal a, b : unsigned(2 downto 0) := "001"; {declarations} begin {values}
        process begin for i in 63 downto 0 loop
          a <= to_unsigned(i / 8, 3); b <= to_unsigned(i mod 8, 3);
          wait for 1 ns; std.textio.write(std.textio.output, to_string(every));
        end loop; wait; end process; end;"""
    )
    table = simulate(tmp_path, tmp_path / "table.vhd").strip()
    cases = "".join(
        f"known({size * i + size - 1} downto {size * i}) when a & b = {i} else " for i in range(64)
    )
    design = f"""{IEEE}entity m is port (a, b : in unsigned(2 downto 0);
      low, high : out unsigned(2 downto 0));
      end; architecture x of m is {declarations}
      constant known : unsigned({64 * size - 1} downto 0) := "TABLE";
      signal own : unsigned({size - 1} downto 0);
      begin {values} own <= {cases} (others => '0');
      low <= minimum(a, b) when own = every else not a; high <= maximum(a, b); end;"""
    check_against(tmp_path, "m.vhd", design, table)
