"""Proofs of compiled code: a merge exchange with masks, and a bitonic sorter in AVX2."""

import json
from collections.abc import Iterator
from pathlib import Path

from bench.measure import WEFT, Row, process

SCALAR = """
static void order(int *low, int *high) {
  int change = (*low ^ *high) & (int)(((long long)*high - *low) >> 63);
  *low ^= change;
  *high ^= change;
}
void sort(int *x, long n) {
  for (long half = 1; half < n; half *= 2)
    for (long step = half; step > 0; step /= 2)
      for (long first = step % half; first + step < n; first += 2 * step)
        for (long i = first; i < first + step && i + step < n; i++)
          if (i / (2 * half) == (i + step) / (2 * half)) order(x + i, x + i + step);
}
"""
AVX2 = """
#include <immintrin.h>
void sort(int *x, long n) {
  __m256i *v = (__m256i *)x, lanes = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
  for (int size = 2; size <= n; size *= 2)
    for (int step = size / 2; step > 0; step /= 2) {
      int mask = step == size / 2 ? size - 1 : step;
      __m256i across = _mm256_xor_si256(lanes, _mm256_set1_epi32(mask % 8));
      for (int i = 0; i < n / 8; i++) {
        int j = i ^ mask / 8;
        if (j < i) continue;
        __m256i other = _mm256_permutevar8x32_epi32(v[j], across);
        __m256i low = _mm256_min_epi32(v[i], other), high = _mm256_max_epi32(v[i], other);
        v[j] = _mm256_permutevar8x32_epi32(high, across);
        v[i] = i < j ? low : _mm256_blendv_epi8(low, high, _mm256_cmpgt_epi32(lanes, across));
      }
    }
}
"""


def code(folder: Path) -> Iterator[Row]:
    for name, text, flags in [("scalar", SCALAR, "-O0"), ("AVX2", AVX2, "-mavx2")]:
        file = folder / "sort.c"
        file.write_text(text)
        clang = process("clang", flags, "-S", "-emit-llvm", "-o", "-", file, repeat=3).seconds
        call = [WEFT, "verify", file, "--json", "--call", "sort(x, n)", f"--cflags={flags}"]
        each = []
        for keys in (1024, 8192):
            run = process(*call, "--inputs", keys, repeat=3)
            comparators = json.loads(run.output)["comparators"]
            each.append((run.seconds - clang) / comparators)
            is_aim = keys == 1024
            what, detail = f"{keys} keys, {name}", f"{comparators} comparators"
            seconds = run.seconds - clang
            yield Row(f"{what}, beyond clang", seconds, "s", None, 1 if is_aim else None, detail)
            yield Row(f"{what}, peak memory", run.mebibytes, "MiB", None, 256 if is_aim else None)
        yield Row(
            f"time a comparator, 8192 keys against 1024, {name}", each[1] / each[0], at_most=2
        )
