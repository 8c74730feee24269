#include <array>
#include <utility>
using Arr = std::array<int,3>;
void cs(int& a, int& b) { if (b < a) std::swap(a, b); }
void sort3(Arr v) { cs(v[0],v[1]); cs(v[1],v[2]); cs(v[0],v[1]); }
