#include <utility>
template <class T, class Compare> void sort3(T* v, Compare c) {
 if (c(v[1], v[0])) std::swap(v[0], v[1]);
 if (c(v[2], v[1])) std::swap(v[1], v[2]);
 if (c(v[1], v[0])) std::swap(v[0], v[1]); }
