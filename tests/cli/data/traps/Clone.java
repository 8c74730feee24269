class Clone {
  static void cs(int[] v, int i, int j) { if (v[i] > v[j]) { int t = v[i]; v[i] = v[j]; v[j] = t; } }
  static void sort3(int[] v) { int[] w = v.clone(); cs(w,0,1); cs(w,1,2); cs(w,0,1); }
}
