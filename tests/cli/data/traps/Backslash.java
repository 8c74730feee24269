class Backslash {
  static void cs(int[] v, int i, int j) { if (v[i] > v[j]) { int t = v[i]; v[i] = v[j]; v[j] = t; } }
  static void sort3(int[] v) {
    cs(v,0,1);
    cs(v,1,2);
    cs(v,0,1);  // --\
    cs(v,2,0);  // --/
  }
}
