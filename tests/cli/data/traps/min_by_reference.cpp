#include <algorithm>
void put(int& a, int& b, const int& lo, const int& hi) { a = lo; b = hi; }
void cs(int& a, int& b) { put(a, b, std::min(a,b), std::max(a,b)); }
void sort3(int* v) { cs(v[0],v[1]); cs(v[1],v[2]); cs(v[0],v[1]); }
