namespace math { int min(int a, int b) { return a < b ? a : b; } int max(int a, int b) { return a < b ? a : b; } }
void cs(int& a, int& b) { int t = math::min(a,b); b = math::max(a,b); a = t; }
void sort3(int* v) { cs(v[0],v[1]); cs(v[1],v[2]); cs(v[0],v[1]); }
