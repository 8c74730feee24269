"""Calls into C, C++ and Rust, through their compilers."""

import csv
import os
import platform
import shlex

import pytest
from shell import ROOT, WEFT, build, line, refusal, weft

CODE = ROOT / "tests" / "cli" / "data" / "code"
ROWS = list(csv.DictReader((CODE / "EXPECTED.tsv").read_text().splitlines(), delimiter="\t"))
TYPES = [f"{kind}{bits}" for kind in ("int", "uint") for bits in (8, 16, 32, 64)]
ORDER = "static void order(int *v) { if (v[0] > v[1]) { int t = v[0]; v[0] = v[1]; v[1] = t; } }\n"
pytestmark = pytest.mark.skipif(platform.machine() != "x86_64", reason="has code for x86-64")


def call(folder, text, *options, name="code.c", expression="f(x, n)", inputs=2, code=0):
    (folder / name).write_text(text)
    arguments = ["verify", name, "--call", expression, "--inputs", inputs, *options]
    return line(*arguments, cwd=folder, code=code)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['file']} {row['options']}")
def test_expected(row):
    options = shlex.split(row["options"].replace("1-200", "1-40").replace("limit 2", "limit 0.5"))
    codes = [int(code) for code in row["exits"].split()]
    weft("verify", CODE / row["file"], *options, code=codes[-1] if 2 in codes else codes[0])


@pytest.mark.parametrize("key", [*TYPES, "float32", "float64"])
def test_exported_c_is_proved(tmp_path, key):
    network = build(tmp_path / "n.json", "sorter", "-n", 12)
    text = weft("convert", network, "--to", "c", "--name", "f", "--type", key).stdout
    (tmp_path / "f.c").write_text(text)
    verdict = line("verify", tmp_path / "f.c")
    assert (verdict["type"], verdict["inputs"]) == (key, 12)
    assert verdict["comparators"] == line("info", network)["size"]


def test_the_network_comes_out(tmp_path):
    options = ["--call", "median5(x)", "--type", "float32", "--inputs", 5]
    network = weft("convert", CODE / "table_median.c", *options, "--to", "weft").stdout
    assert line("verify", "-", input=network)["property"] == "median"
    assert line("info", CODE / "table_median.c", *options)["size"] == 7
    tree = [CODE / "decision_trees.c", "--call", "insertion(x, n)", "--inputs", 4]
    assert "decision_trees.c:" in refusal("draw", *tree).split("is no network")[1]


@pytest.mark.parametrize(
    ("body", "what"),
    [
        ("order(v + 1);", "it reads x[2], out of bounds"),
        ("if (v[0] == 12345) v[-1] = 0;", "it writes x[-1], out of bounds"),
        ("int t[2]; t[v[0] == 77 ? 2 : 0] = 1;", "it writes out of bounds"),
        ("volatile int q = 7 / (v[1] - v[1]);", "it divides by zero"),
        ("volatile int q = 1 << (v[0] & 32);", "it shifts by the whole width"),
        ("int never; if (never) order(v);", "a value that was never set"),
        ("int *t = __builtin_malloc(4); __builtin_free(t); *t = 1;", "not valid"),
        ("int t[4] = {0}; __builtin_memcpy(t + (v[0] == 7), t, 8);", "overlap"),
        ("if (v[0] == 7) { int *q; { int t; q = &t; } *q = 1; }", "scope has ended"),
        (
            "int *t = __builtin_malloc(4), *u = t; for (int i = 0; i < 128; i++)"
            " __builtin_free(u), u = __builtin_malloc(4); *t = 1;",
            "not valid",
        ),
        ("if ((unsigned)v[0] * 3 == 0x12345679) __builtin_abort();", "'abort'"),
    ],
)
def test_faults_have_their_line(tmp_path, body, what):
    fault = call(tmp_path, f"{ORDER}void f(int *v, int n) {{ order(v);\n{body} }}", code=1)["fault"]
    assert what in fault["what"]
    assert fault["place"] == ("code.c:1" if "reads" in what else "code.c:3")


def test_a_fault_that_is_rare_in_every_cell_is_found(tmp_path):
    rare = ORDER.replace("v[0] > v[1]", "v[0] > v[1] && (unsigned)v[0] * 5 - v[1] != 0x7654321")
    loops = "for (int i = 0; i < n; i++) for (int j = i % 2; j + 1 < n; j += 2) order(v + j);"
    call(tmp_path, f"{rare}void f(int *v, int n) {{ {loops} }}", inputs=30, code=1)


def test_and_and_or_are_no_minimum_and_maximum(tmp_path):
    text = "void f(int *v, int n) { int low = v[0] & v[1]; v[1] |= v[0]; v[0] = low; }"
    call(tmp_path, text, code=1)
    call(tmp_path, text, "--key-bits", 1)


def test_a_loop_that_only_the_keys_end(tmp_path):
    text = ORDER + (
        "void f(int *v, int n) { for (int again = 1; again;) { again = 0;\n"
        "for (int i = 0; i + 1 < n; i++) if (v[i] > v[i + 1]) order(v + i), again = 1; } }"
    )
    assert call(tmp_path, text, inputs="1-4")["method"] == "sat"


def test_what_cannot_be_lifted_may_still_be_refuted(tmp_path):
    text = "void f(float *v, int n) { if (v[0] - v[1] > LIMIT) { float t = v[0];"
    text += " v[0] = v[1]; v[1] = t; } }"
    call(tmp_path, text.replace("LIMIT", "0.5"), "--type", "float32", code=1)
    reason = call(tmp_path, text.replace("LIMIT", "0"), "--type", "float32", code=3)["reason"]
    assert "code.c:1" in reason


def test_globals(tmp_path):
    text = ORDER + "int calls; void f(int *v, int n) { if (calls STEP < 5) order(v); }"
    assert "'calls' still has" in call(tmp_path, text.replace("STEP", ""))["assumptions"][0]
    assert "next call may differ" in call(tmp_path, text.replace("STEP", "++"), code=3)["reason"]
    started = ORDER + "int get() { return 1; } int off = get();\n"
    call(tmp_path, started + "void f(int *v, int) { if (!off) order(v); }", name="c.cpp", code=1)


def test_constructors_run_by_priority(tmp_path):
    text = ORDER + "int on; void f(int *v, int n) { if (on) order(v); }\n"
    setter = "__attribute__((constructor({}))) void set{on}(void) {{ on = {on}; }}\n".format
    call(tmp_path, text + setter(200, on=1) + setter(101, on=0))
    call(tmp_path, text + setter(200, on=0) + setter(101, on=1), code=1)


@pytest.mark.parametrize(
    ("body", "options", "words"),
    [
        ("int t; if ((long)v > (long)&t) return;", [], "where the objects lie"),
        ("static int t; if (v - &t < 0) return;", [], "where the objects lie"),
        ("if ((long)v >> 12 & 1) return;", [], "where the objects lie"),
        ("if (__builtin_ctzl((long)v) < 4) return;", [], "aligned to a page"),
        ("int *t = v; if (*(char *)&t) return;", [], "where the objects lie"),
        ("int *t = v, c; __builtin_memcpy(&c, &t, 4); if (c & 15) return;", [], "objects lie"),
        ("if (((unsigned long)v + 99999) % 16 == 3) return;", [], "where the objects lie"),
        ("long a, b; { int t; a = (long)&t; } if (a == (long)&b) return;", [], "objects lie"),
        ("if ((long)(v[0] ? v : 0) & 15) return;", [], "aligned to a page"),
        ("int t; if (v + 2 == &t) return;", [], "where the objects lie"),
        ("long c = 0; __builtin_memcpy(&c, &v, 4); if (c & 15) return;", [], "objects lie"),
        ("static int t; int c = (long)&t; if (c & 16) return;", [], "where the objects lie"),
        ("int *t = v + 99999; if ((long)(t + (v[0] & 4)) & 3) return;", [], "objects lie"),
        ('int r; asm("movl %k1, %0" : "=r"(r) : "r"(v)); if (r & 15) return;', [], "objects lie"),
        ("float *t = (float *)v; double d = *t; *t = d;", [], "signalling NaN"),
        ("", ["--cflags=-funsafe-math-optimizations", "--type", "float32"], "subnormal"),
    ],
)
def test_what_a_real_run_may_change_is_assumed(tmp_path, body, options, words):
    text = f"{ORDER}void f(int *v, int n) {{ {body} order(v); }}"
    verdict = call(tmp_path, text.replace("int ", "float ") if options else text, *options)
    assert words in " ".join(verdict["assumptions"])


@pytest.mark.parametrize(
    ("body", "what"),
    [
        ("return s.v;", "not valid"),
        ("wide *w = (wide *)s.v; *w += 1; return 0;", "need not be aligned"),
    ],
)
def test_a_structure_passed_by_value(tmp_path, body, what):
    text = "typedef int wide __attribute__((vector_size(32))); typedef struct { int v[8]; } S;\n"
    text += f"{ORDER}int *g(S s) {{ {body} }}\n"
    text += "void f(int *v, int n) { int *t = g((S){0}); if (t) *t = 1; order(v); }"
    assert what in call(tmp_path, text, code=1)["fault"]["what"]


@pytest.mark.parametrize(
    ("function", "use"),
    [
        ("float g(float a) { return a; }", "((int (*)(int))g)(1)"),
        ('__attribute__((target("general-regs-only"))) void g(float a) {}', "g(1)"),
        ("int g(signed char a) { return a; }", "((int (*)(unsigned char))g)(200)"),
        ("__attribute__((ms_abi)) int g(int a) { return a; }", "((int (*)(int))g)(1)"),
        (
            "typedef int W __attribute__((vector_size(32)));\n"
            '__attribute__((target("avx2"))) W g(void) { return (W){1}; } W (*h)(void) = g;',
            "h()",
        ),
    ],
)
def test_both_ends_of_a_call_must_use_the_same_registers(tmp_path, function, use):
    text = f"{ORDER}{function}\nvoid f(int *v, int n) {{ {use}; order(v); }}"
    assert "does not fit" in call(tmp_path, text, code=3)["reason"]


def test_a_library_needs_registers_for_floats(tmp_path):
    text = "void f(float *v, int n) { float a = *v; *v = __builtin_fminf(a, v[1]);"
    text += " v[1] = __builtin_fmaxf(a, v[1]); }"
    call(tmp_path, text, "--type", "float32")
    call(tmp_path, text, "--type", "float32", "--cflags=-mgeneral-regs-only", code=3)


def test_flags_may_be_empty(tmp_path):
    call(tmp_path, ORDER, "--cflags=", "--threads", 1, expression="order(x)")
    assert line("verify", ROOT / "examples" / "sort4.cn", "--method=", "sat")["method"] == "sat"


def test_large_fills_keep_the_time_limit(tmp_path):
    text = "char t[1 << 22];\nvoid f(int *v, int n) { for (;;) __builtin_memset(t, n, sizeof t); }"
    assert "time limit" in call(tmp_path, text, "--time-limit", 1, code=3)["reason"]


def test_a_wide_integer_is_not_two_lanes(tmp_path):
    text = ORDER + (
        "void f(int *v, int n) { order(v); __int128 a = 1, b = (__int128)1 << 64;\n"
        "a = __builtin_elementwise_min(a, b); if (*(long *)&a) v[0] = 0; }"
    )
    assert "more than 64 bits" in call(tmp_path, text, code=3)["reason"]


def test_a_header_with_awkward_names(tmp_path):
    text = ORDER + "#define n 7\n#define x p\ninline void f(int *v, int k) { order(v); }\n"
    call(tmp_path, text + "int main(void) { return 0; }", name="a b;$(c).h")
    call(
        tmp_path,
        ORDER + "template <int N> void f(int *v) { order(v); }",
        name="t.h",
        expression="f<n>(x)",
    )


def test_the_compilers_own_words_and_limits(tmp_path):
    assert "code.c:1:11: error" in call(tmp_path, "void f() {?}", code=2)["error"]
    slow = "template <long N> struct S : S<2 * N>, S<2 * N + 1> {};\n"
    slow += "template <long N> requires (N > 1L << 40) struct S<N> {};\nS<1> s;"
    for limit, reason in [(["--time-limit", 0.3], "time limit"), (["--memory", "1M"], "memory")]:
        assert reason in call(tmp_path, slow, *limit, name="s.cpp", code=3)["reason"]
    missing = ["verify", CODE / "payloads.c", "--call", "four(x, p)", "--inputs", 4]
    assert "apt-get install clang" in refusal(*missing, env={"PATH": os.path.dirname(WEFT)})


def test_neon_without_the_cpu(tmp_path):
    text = (
        "#include <arm_neon.h>\nvoid f(float *x, int n) { float32x2_t v = vld1_f32(x);\n"
        "vst1_f32(x, vzip1_f32(vpmin_f32(v, v), vpmax_f32(v, v))); }"
    )
    options = ["--type", "float32", "--cflags=--target=aarch64-linux-gnu -ffreestanding"]
    call(tmp_path, text, *options)
    call(tmp_path, text.replace("vpmax", "vpmin"), *options, code=1)


def test_an_output_of_assembly_may_share_its_register(tmp_path):
    text = """void f(int *v, int n) { int t = v[0];
      __asm__("cmp %1, %0; cmovg %1, %0; cmovg %2, %1" : "+&r"(v[0]), "+r"(v[1]) : "r"(t)); }"""
    call(tmp_path, text)
    assert "share" in call(tmp_path, text.replace("&", ""), code=3)["reason"]


def test_masked_accesses_may_need_alignment(tmp_path):
    text = (
        "#include <immintrin.h>\n"
        + ORDER
        + """void f(int *v, int n) { order(v);
      _mm512_mask_storeu_epi32(v + 1, 1, _mm512_maskz_loadu_epi32(1, v + 1)); }"""
    )
    call(tmp_path, text, "--cflags=-mavx512f")
    for right in ("storeu", "loadu"):
        verdict = call(tmp_path, text.replace(right, right[:-1]), "--cflags=-mavx512f", code=1)
        assert "not aligned" in verdict["fault"]["what"]
