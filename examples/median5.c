#define ORDER(a, b) if ((a) > (b)) { int t = (a); (a) = (b); (b) = t; }

int median5(int *p) {
  ORDER(p[0], p[1]); ORDER(p[3], p[4]);
  ORDER(p[0], p[3]); ORDER(p[1], p[4]);
  ORDER(p[1], p[2]);
  ORDER(p[2], p[3]);
  return p[2];
}
