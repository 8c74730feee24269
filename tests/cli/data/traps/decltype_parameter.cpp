template <class T> void cs(T& a, T& b) { if (b < a) { decltype(a) t = a; a = b; b = t; } }
void sort3(int* v) { cs(v[0],v[1]); cs(v[1],v[2]); cs(v[0],v[1]); }
