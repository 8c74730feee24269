#include <stdint.h>

// Leaves the smaller key in v[0], without a branch.
static void order(uint64_t *v) {
  const uint64_t change = (v[0] ^ v[1]) & -((v[1] - v[0]) >> 63);
  v[0] ^= change;
  v[1] ^= change;
}

void sort(uint64_t *v, int n) {
  for (int pass = 0; pass < n; pass++)
    for (int i = pass % 2; i + 1 < n; i += 2) order(v + i);
}
