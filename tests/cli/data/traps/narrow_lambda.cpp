#include <algorithm>
auto lo = [](long a, long b) -> int { return std::min(a, b); };
void cs(long& a, long& b) { long t = lo(a,b); b = std::max(a,b); a = t; }
void sort3(long* v) { cs(v[0],v[1]); cs(v[1],v[2]); cs(v[0],v[1]); }
