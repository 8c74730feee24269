typedef struct { int v[3]; } Triple;
#define CS(a,b) if (a>b) { int t = a; a=b; b=t; }
void sort3(Triple s) { CS(s.v[0],s.v[1]) CS(s.v[1],s.v[2]) CS(s.v[0],s.v[1]) }
