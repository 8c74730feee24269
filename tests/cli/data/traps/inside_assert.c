#define NDEBUG
#include <assert.h>
static int cs(int*a,int*b){ if(*a>*b){int t=*a;*a=*b;*b=t;} return 1;}
void sort3(int *v){ cs(v,v+1); assert(cs(v+1,v+2)); cs(v,v+1);}
