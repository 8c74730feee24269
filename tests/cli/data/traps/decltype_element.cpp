#define CS(a,b) if (b < a) { decltype(a) t = a; a = b; b = t; }
void sort3(int* v) { CS(v[0],v[1]); CS(v[1],v[2]); CS(v[0],v[1]); }
