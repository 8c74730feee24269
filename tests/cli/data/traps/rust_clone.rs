pub fn sort3(v: &mut [i32; 3]) {
    let mut w = v.clone();
	if w[0] > w[1] { w.swap(0,1); }
	if w[1] > w[2] { w.swap(1,2); }
	if w[0] > w[1] { w.swap(0,1); }
}
