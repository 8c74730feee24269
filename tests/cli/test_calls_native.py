"""Verdicts on calls, against running the same code on this CPU."""

import os
import platform
import random
import re
import subprocess
from pathlib import Path

import pytest
from shell import line

pytestmark = pytest.mark.skipif(platform.machine() != "x86_64", reason="has code for x86-64")

CELLS = [
    "if (v[i] > v[j]) { T t = v[i]; v[i] = v[j]; v[j] = t; }",
    "T a = v[i], b = v[j]; v[i] = a < b ? a : b; v[j] = a < b ? b : a;",
    "int d = v[j] - v[i]; d &= d >> 8; v[i] += d; v[j] -= d;",
    "T c = (v[i] ^ v[j]) & -(v[j] < v[i]); v[i] ^= c; v[j] ^= c;",
    "T t[2] = {v[i], v[j]}; int s = t[1] < t[0]; v[i] = t[s & 1]; v[j] = t[(s ^ 1) & 1];",
    "T *a = v + i, *b = v + j; if (*a <= *b) return; T t = *a; *a = *b; *b = t;",
    "T a = v[i], b = v[j], m = a <= b ? a : b; v[j] = a + b - m; v[i] = m;",
]
BODIES = [
    "order(v, 0, 1); order(v, 1, 2); order(v, 0, 1);",
    "for (int k = 0; k < 3; k++) order(v, k & 1, (k & 1) + 1);",
    "order(v, 0, 1); if (v[1] > v[2]) { order(v, 1, 2); order(v, 0, 1); }",
    "for (int k = 0; k < 3; k++) v[k] ^= -1;"
    " order(v, 1, 0); order(v, 2, 1); order(v, 1, 0); for (int k = 0; k < 3; k++) v[k] ^= -1;",
]
# None of these can make an access out of bounds, or a loop without end.
CHANGES = [
    (r" > ", [" >= ", " < ", " != ", " - 1 > ", " > 1 + "]),
    (r" <=? (?=[bv*t])", [" <= ", " < ", " > ", " + 1 < "]),
    (r"v\[i\]", ["v[j]", "v[1]"]),
    (r"\b[ab](?= [:;]|;)", ["a", "b"]),
    (r">> 8", [">> 7", ">> 9", ">> 31"]),
    (r"\^= -1", ["^= 127", "^= -2", "*= -1"]),
    (r"order\(v, \d, \d\);", ["", "order(v, 0, 2);", "if (v[0] != 91 || v[2] != 17) \\g<0>"]),
]
ALL_INPUTS = """
int main(void) {
  for (long all = 0; all < 1 << 24; all++) {
    T v[3] = {(T)all, (T)(all >> 8), (T)(all >> 16)}, a = v[0], b = v[1], c = v[2];
    T low = a < b ? a : b, high = a < b ? b : a, middle = c < low ? low : c > high ? high : c;
    f(v);
    if (v[0] != (c < low ? c : low) || v[1] != middle || v[2] != (c > high ? c : high)) return 1;
  }
}
"""


def mutant(rng):
    text = f"static void order(T *v, int i, int j) {{ {rng.choice(CELLS)} }}\n"
    text += f"static void f(T *v) {{ {rng.choice(BODIES)} }}\n"
    for pattern, choices in rng.sample(CHANGES, rng.choice([1, 2, 3])):
        if found := list(re.finditer(pattern, text)):
            at = rng.choice(found)
            text = text[: at.start()] + at.expand(rng.choice(choices)) + text[at.end() :]
    return text


@pytest.mark.parametrize("part", range(2))
def test_mutants_agree_with_all_their_inputs(tmp_path, part):
    seen = set()
    for seed in range(part, int(os.environ.get("WEFT_CASES", 40)), 2):
        rng = random.Random(seed)
        key, spelled = rng.choice([("int8", "signed char"), ("uint8", "unsigned char")])
        file = tmp_path / "code.c"
        file.write_text(f"typedef {spelled} T;\n{mutant(rng)}{ALL_INPUTS}")
        subprocess.run(["cc", "-O2", "-w", file, "-o", tmp_path / "native"], check=True)
        code = subprocess.run(tmp_path / "native", timeout=60).returncode
        seen.add(code)
        options = ["--call", "f(x)", "--type", key, "--inputs", 3]
        for level in ("", "-O0", "-O2"):
            line("verify", file, *options, "--cflags", level, code=code)
    assert seen == {0, 1}


# By the flag of /proc/cpuinfo that they need. A to C are vectors of integers, F to H of floats, and
# X to Z of doubles. A small letter is the lower 128 bits.
INTRINSICS = {
    "avx2": """
        _mm256_permutevar8x32_epi32(A,B) _mm256_permutevar8x32_ps(F,B) _mm256_permutevar_ps(F,B)
        _mm256_permutevar_pd(X,B) _mm_permutevar_ps(f,b) _mm256_shuffle_epi8(A,B)
        _mm_shuffle_epi8(a,b) _mm256_blendv_epi8(A,B,C) _mm256_blendv_ps(F,G,H)
        _mm256_blendv_pd(X,Y,Z) _mm_blendv_epi8(a,b,c) _mm_blendv_ps(f,g,h) _mm256_min_ps(F,G)
        _mm256_max_ps(F,G) _mm256_min_pd(X,Y) _mm256_max_pd(X,Y) _mm_min_ps(f,g) _mm_max_ss(f,g)
        _mm256_cmp_ps(F,G,1) _mm256_cmp_ps(F,G,5) _mm256_cmp_pd(X,Y,12) _mm256_cmp_ps(F,G,25)
        _mm256_min_epu16(A,B) _mm256_max_epi8(A,B) _mm256_abs_epi16(A) _mm256_subs_epu8(A,B)
        _mm256_adds_epi16(A,B) _mm256_slli_epi32(A,5) _mm256_srai_epi16(A,40)
        _mm256_srli_epi64(A,33) _mm256_sllv_epi32(A,B) _mm256_srav_epi32(A,B)
        _mm256_movemask_epi8(A) _mm256_movemask_ps(F) _mm256_alignr_epi8(A,B,5)
        _mm256_maskload_epi32((int*)&B,C) _mm256_maskload_pd((double*)&X,C)
        (_mm256_maskstore_epi32((int*)&R,B,A),R) _mm256_cvtepi16_epi32(a) _mm256_lddqu_si256(&A)
    """,
    "avx512vl": """
        _mm256_permutex2var_epi32(A,B,C) _mm256_permutex2var_pd(X,B,Y) _mm256_permutexvar_epi64(A,B)
        _mm256_ternarylogic_epi32(A,B,C,0xCA) _mm256_ternarylogic_epi64(A,B,C,0x96)
        _mm256_mask_min_epi64(A,5,B,C) _mm256_mask_loadu_epi32(A,0x5A,&B) _mm256_rol_epi32(A,7)
        (_mm256_mask_storeu_epi32(&R,0x3C,A),R) _mm256_cmp_ps_mask(F,G,13) _mm256_srai_epi64(A,9)
    """,
}
EDGES = [0, 1, 5, 31, 32, 0x80000000, 0xFFFFFFFF, 0x7F800000, 0x7FF00000, 0x3F800000, 0x7FC00001]


@pytest.mark.parametrize("flag", INTRINSICS)
def test_intrinsics_agree_with_the_cpu(tmp_path, flag):
    if f" {flag}" not in Path("/proc/cpuinfo").read_text():
        pytest.skip(f"this CPU has no {flag}")
    rng = random.Random(1)
    words = [rng.choice([rng.choice(EDGES), rng.getrandbits(32)]) for _ in range(24 * 8)]
    text = f"#include <immintrin.h>\nconst unsigned words[] = {{{str(words)[1:-1]}}};\n"
    text += "void note(const void *bytes, unsigned size);\nvoid run(void) {\n"
    text += "for (int round = 0; round < 8; round++) { __m256i R = {};\n"
    for kind, names in [("i", "ABC"), ("", "FGH"), ("d", "XYZ")]:
        for place, name in enumerate(names):
            for bits, own in [(256, name), (128, name.lower())]:
                source = f"words + 24 * round + {8 * place}"
                text += f"__m{bits}{kind} {own}; __builtin_memcpy(&{own}, {source}, {bits // 8});\n"
    for expression in INTRINSICS[flag].split():
        text += f"{{ __auto_type r = {expression}; note(&r, sizeof r); }}\n"
    text += "} }\n"
    (tmp_path / "native.c").write_text(
        text + "#include <stdio.h>\nvoid note(const void *bytes, unsigned size) {"
        " fwrite(bytes, 1, size, stdout); }\nint main(void) { run(); }"
    )
    subprocess.run(["cc", f"-m{flag}", "-w", "native.c"], cwd=tmp_path, check=True)
    native = list(subprocess.check_output(tmp_path / "a.out"))
    for expected, code in [(native, 0), ([*native[:-1], native[-1] ^ 1], 1)]:
        (tmp_path / "code.c").write_text(
            f"{text}const unsigned char expected[] = {{{str(expected)[1:-1]}}}; int done;\n"
            "void note(const void *bytes, unsigned size) { for (int i = 0; i < size; i++)"
            " if (((unsigned char *)bytes)[i] != expected[done++]) __builtin_trap(); }"
        )
        options = ["--call", "done = 0, run()", "--inputs", 1, f"--cflags=-m{flag}"]
        line("verify", tmp_path / "code.c", *options, code=code)
