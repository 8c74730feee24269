#include <math.h>
#define CS(i,j) { double t = fminf(v[i],v[j]); v[j] = fmaxf(v[i],v[j]); v[i] = t; }
void sort3(double *v) { CS(0,1) CS(1,2) CS(0,1) }
