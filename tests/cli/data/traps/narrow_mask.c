#include <stdint.h>
static void cs(uint64_t *a, uint64_t *b) { uint32_t c = *a > *b; uint64_t d = (*a ^ *b) & -c; *a ^= d; *b ^= d; }
void sort3(uint64_t *v) { cs(v,v+1); cs(v+1,v+2); cs(v,v+1); }
