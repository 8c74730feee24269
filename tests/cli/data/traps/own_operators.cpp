#include <utility>
struct K { int x; };
bool operator<(K a, K b) { return a.x > b.x; }
bool operator>(K a, K b) { return a.x > b.x; }
void sort3(K* v) {
  if (v[1] < v[0]) std::swap(v[0], v[1]);
  if (v[1] > v[2]) std::swap(v[1], v[2]);
  if (v[1] < v[0]) std::swap(v[0], v[1]);
}
