"""Each vector intrinsic that Weft interprets, against this CPU or against qemu."""

import platform
import random
import subprocess
from pathlib import Path

import pytest
from shell import line

# A to C are vectors of integers, F to H of floats, and X to Z of doubles. A small letter is the
# lower 128 bits. The sets for x86-64 go by the flag of /proc/cpuinfo that they need.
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
        _mm256_srlv_epi64(A,B) _mm_min_sd(x,y) _mm_cmplt_ps(f,g) _mm256_movemask_pd(X)
        _mm256_packs_epi32(A,B) _mm256_packus_epi32(A,B) _mm256_packs_epi16(A,B)
        _mm_packus_epi16(a,b) _mm256_testz_si256(A,B) _mm_testz_si128(a,~a) _mm_testc_si128(a,a&b)
        _mm256_testc_si256(A,B) _mm256_sign_epi32(A,B) _mm_sign_epi8(a,b)
        _mm256_i32gather_epi32((int*)words,A&(7+(7ll<<32)),4)
        _mm256_mask_i32gather_ps(F,(float*)words,A&(7+(7ll<<32)),G,8)
        _mm256_i64gather_epi64((void*)words,A&3,8)
    """,
    "avx512vl": """
        _mm256_permutex2var_epi32(A,B,C) _mm256_permutex2var_pd(X,B,Y) _mm256_permutexvar_epi64(A,B)
        _mm256_ternarylogic_epi32(A,B,C,0xCA) _mm256_ternarylogic_epi64(A,B,C,0x96)
        _mm256_mask_min_epi64(A,5,B,C) _mm256_mask_loadu_epi32(A,0x5A,&B) _mm256_rol_epi32(A,7)
        (_mm256_mask_storeu_epi32(&R,0x3C,A),R) _mm256_cmp_ps_mask(F,G,13) _mm256_srai_epi64(A,9)
    """,
    "avx512bw": """
        _mm512_permutexvar_epi32(A,B) _mm512_permutexvar_epi16(A,B) _mm512_permutexvar_ps(A,F)
        _mm512_permutexvar_pd(A,X) _mm512_mask_permutexvar_epi64(A,0x6B,B,C)
        _mm512_permutex2var_epi32(A,B,C) _mm512_permutex2var_epi16(A,B,C)
        _mm512_permutex2var_ps(F,B,G) _mm512_maskz_permutex2var_pd(0x93,X,B,Y)
        _mm512_permutevar_ps(F,B) _mm512_permutevar_pd(X,B) _mm512_shuffle_epi8(A,B)
        _mm512_min_ps(F,G) _mm512_max_pd(X,Y) _mm512_mask_max_ps(F,0x5A3C,G,H)
        _mm512_min_epu64(A,B) _mm512_mask_max_epi16(A,0x12345678,B,C) _mm512_cmp_pd_mask(X,Y,21)
        _mm512_mask_cmp_ps_mask(0x7E5A,F,G,2) _mm512_cmplt_epu32_mask(A,B)
        _mm512_ternarylogic_epi32(A,B,C,0xE8) _mm512_sllv_epi16(A,B) _mm512_srav_epi64(A,B)
        _mm512_srli_epi32(A,31) _mm512_maskz_loadu_epi16(0x8F00FF31,&B) _mm512_packs_epi32(A,B)
        (_mm512_mask_storeu_epi64(&R,0xC5,A),R) _mm512_reduce_min_epi32(A)
        _mm512_reduce_max_epu64(A) _mm512_mask_blend_epi32(0xAAAA,A,B) _mm512_alignr_epi32(A,B,3)
    """,
    "neon": """
        vminq_s8(a,b) vmaxq_s32(a,b) vminq_u16(a,b) vmaxq_u8(a,b) vminq_f32(f,g) vmaxq_f64(x,y)
        vminnmq_f32(f,g) vmaxnmq_f32(f,g) vpminq_s16(a,b) vpmaxq_s8(a,b) vpminq_u32(a,b)
        vpmaxq_u16(a,b) vpminq_f32(f,g) vpmaxq_f64(x,y) vpminnmq_f32(f,g) vpmaxnmq_f32(f,g)
        vminvq_s8(a) vmaxvq_s32(a) vminvq_u32(a) vmaxvq_u16(a) vminvq_f32(f) vmaxvq_f32(f)
        vqtbl1q_u8(a,b&31) vqtbl2q_u8(vld2q_u8(bytes),b&63) vqtbl3q_u8(vld3q_u8(bytes),b&63)
        vqtbl4q_u8(vld4q_u8(bytes),b) vtbl1_u8(vget_low_u8(a),vget_high_u8(b&15))
        vld2q_u32((void*)bytes) vld3q_u16((void*)bytes) vld4_u8(bytes) vld1q_u8_x2(bytes)
        vld1q_u8_x3(bytes) vld1q_u8_x4(bytes) (vst2q_u8((void*)&R,vld1q_u8_x2(bytes)),R)
        (vst3q_u8((void*)&R,vld1q_u8_x3(bytes)),R) (vst4q_u8((void*)&R,vld1q_u8_x4(bytes)),R)
        (vst1q_u8_x2((void*)&R,vld2q_u8(bytes)),R) (vst1q_u8_x3((void*)&R,vld3q_u8(bytes)),R)
        (vst1q_u8_x4((void*)&R,vld4q_u8(bytes)),R) vbslq_u32(a,b,c) vcgtq_s32(a,b) vcltq_f32(f,g)
        vextq_u8(a,b,5) vrev64q_u32(a) vtrnq_u16(a,b) vzipq_u32(a,b) vuzp1q_u8(a,b)
        vqsubq_u8(a,b) vqaddq_s16(a,b) vshrq_n_s32(a,31)
    """,
}
EDGES = [0, 1, 5, 31, 32, 0x80000000, 0xFFFFFFFF, 0x7F800000, 0x7FF00000, 0x3F800000, 0x7FC00001]
ON_X86 = """
#include <stdio.h>
void note(const void *bytes, unsigned size) { fwrite(bytes, 1, size, stdout); }
int main(void) { run(); }
"""
# There is no C library for it.
ON_ARM = """
static void system_call(long number, long a, long b, long c) {
  register long x8 __asm__("x8") = number, x0 __asm__("x0") = a;
  register long x1 __asm__("x1") = b, x2 __asm__("x2") = c;
  __asm__ volatile("svc 0" : "+r"(x0) : "r"(x8), "r"(x1), "r"(x2) : "memory");
}
void *memcpy(void *to, const void *from, unsigned long n) {
  while (n--) ((char *)to)[n] = ((const char *)from)[n];
  return to;
}
void note(const void *bytes, unsigned size) { system_call(64, 1, (long)bytes, size); }
void _start(void) { run(); system_call(93, 0, 0, 0); }
"""


def vectors_of(isa):
    """The types of integers, floats and doubles, for the capital letters and the small ones."""
    if isa == "neon":
        return ["uint8x16x4_t"] * 3, ["uint8x16_t", "float32x4_t", "float64x2_t"]
    widths = 512 if isa == "avx512bw" else 256, 128
    return [[f"__m{bits}{kind}" for kind in ("i", "", "d")] for bits in widths]


def program(isa):
    rng = random.Random(1)
    words = [rng.choice([rng.choice(EDGES), rng.getrandbits(32)]) for _ in range(48 * 8)]
    wide, narrow = vectors_of(isa)
    text = f"#include <{'arm_neon' if isa == 'neon' else 'immintrin'}.h>\n"
    text += f"const unsigned words[] = {{{str(words)[1:-1]}}};\n"
    text += "void note(const void *bytes, unsigned size);\nvoid run(void) {\n"
    text += f"for (int round = 0; round < 8; round++) {{ {wide[0]} R;\n"
    text += "const unsigned char *bytes = (void *)(words + 48 * round);\n"
    text += "__builtin_memcpy(&R, words, sizeof R);\n"
    for kind, names in enumerate(["ABC", "FGH", "XYZ"]):
        for place, name in enumerate(names):
            for spelled, own in [(wide[kind], name), (narrow[kind], name.lower())]:
                source = f"bytes + {64 * place}"
                text += f"{spelled} {own}; __builtin_memcpy(&{own}, {source}, sizeof {own});\n"
    for expression in INTRINSICS[isa].split():
        text += f"{{ __auto_type r = {expression}; note(&r, sizeof r); }}\n"
    return text + "} }\n"


@pytest.mark.parametrize("isa", INTRINSICS)
def test_intrinsics_agree_with_the_cpu(tmp_path, isa):
    text = program(isa)
    if isa == "neon":
        flags = ["--target=aarch64-linux-gnu", "-ffreestanding"]
        compiler, runner = ["clang", "-nostdlib", "-static"], ["qemu-aarch64"]
    elif platform.machine() == "x86_64" and f" {isa}" in Path("/proc/cpuinfo").read_text():
        flags, compiler, runner = [f"-m{isa}"], ["cc"], []
    else:
        pytest.skip(f"this CPU has no {isa}")
    (tmp_path / "native.c").write_text(text + (ON_ARM if isa == "neon" else ON_X86))
    subprocess.run([*compiler, *flags, "-w", "native.c"], cwd=tmp_path, check=True)
    native = list(subprocess.check_output([*runner, tmp_path / "a.out"]))
    for expected, code in [(native, 0), ([*native[:-1], native[-1] ^ 1], 1)]:
        (tmp_path / "code.c").write_text(
            f"{text}const unsigned char expected[] = {{{str(expected)[1:-1]}}}; int done;\n"
            "void note(const void *bytes, unsigned size) { for (int i = 0; i < size; i++)"
            " if (((unsigned char *)bytes)[i] != expected[done++]) __builtin_trap(); }"
        )
        options = ["--call", "done = 0, run()", "--inputs", 1, "--cflags=" + " ".join(flags)]
        line("verify", tmp_path / "code.c", *options, code=code)


@pytest.mark.parametrize("kind", ["q_f32", "nmq_f32"])
def test_minima_of_floats_on_neon_are_cells(tmp_path, kind):
    (tmp_path / "a.c").write_text(
        "#include <arm_neon.h>\nvoid sort(float *v, int n) { for (int i = 0; i < n * n; i++) {"
        " int j = i % (n - 1); float32x4_t a = vdupq_n_f32(v[j]), b = vdupq_n_f32(v[j + 1]);"
        f" v[j] = vmin{kind}(a, b)[0]; v[j + 1] = vmax{kind}(a, b)[1]; }} }}"
    )
    flags = "--cflags=--target=aarch64-linux-gnu -ffreestanding"
    assert line("verify", tmp_path / "a.c", flags, "--inputs", 12)["comparators"] >= 66
