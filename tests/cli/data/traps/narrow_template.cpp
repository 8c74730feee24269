template <class T> T mn(T a, T b) { return a < b ? a : b; }
template <class T> T mx(T a, T b) { return a < b ? b : a; }
void cs(double& a, double& b) { double t = mn<int>(a,b); b = mx<int>(a,b); a = t; }
void sort3(double* v) { cs(v[0],v[1]); cs(v[1],v[2]); cs(v[0],v[1]); }
