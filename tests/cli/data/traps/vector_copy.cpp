#include <vector>
#include <utility>
void cs(int& a, int& b) { if (b < a) std::swap(a, b); }
void sort3(std::vector<int>& v) { auto w = std::vector<int>(v); cs(w[0],w[1]); cs(w[1],w[2]); cs(w[0],w[1]); }
