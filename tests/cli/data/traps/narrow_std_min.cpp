#include <algorithm>
void cs(long& a, long& b) { long t = std::min<int>(a,b); b = std::max<int>(a,b); a = t; }
void sort3(long* v) { cs(v[0],v[1]); cs(v[1],v[2]); cs(v[0],v[1]); }
