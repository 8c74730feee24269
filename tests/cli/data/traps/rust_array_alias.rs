type Triple = [i32; 3];
pub fn sort3(mut v: Triple) {
	if v[0] > v[1] { v.swap(0,1); }
	if v[1] > v[2] { v.swap(1,2); }
	if v[0] > v[1] { v.swap(0,1); }
}
