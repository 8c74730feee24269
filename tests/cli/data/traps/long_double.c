#define CS(i,j) if (v[i]>v[j]) { double t = v[i]; v[i]=v[j]; v[j]=t; }
void sort3(long double *v) { CS(0,1) CS(1,2) CS(0,1) }
