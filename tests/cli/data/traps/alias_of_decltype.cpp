template <class T> void cs(T& a, T& b) { using Held = decltype(a); if (b < a) { Held t = a; a = b; b = t; } }
template <class T> void sort3(T* v) { cs(v[0], v[1]); cs(v[1], v[2]); cs(v[0], v[1]); }
