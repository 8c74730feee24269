using Ref = int&;
void cs(int& a, int& b) { if (b < a) { Ref t = a; a = b; b = t; } }
void sort3(int* v) { cs(v[0],v[1]); cs(v[1],v[2]); cs(v[0],v[1]); }
