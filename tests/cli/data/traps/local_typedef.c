void sort3(int *v) { typedef short T;
#define CS(i,j) if (v[i]>v[j]) { T t = v[i]; v[i]=v[j]; v[j]=t; }
CS(0,1) CS(1,2) CS(0,1) }
