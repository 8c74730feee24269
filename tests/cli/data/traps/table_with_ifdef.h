static const int net[][2] = {
 {0,1},{2,3},
 {0,2},{1,3},
#ifdef FULL
 {1,2},
#endif
};
