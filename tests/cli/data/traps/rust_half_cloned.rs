pub fn med(v: &mut [i32; 3]) -> i32 {
    let mut w = v.clone();
    if w[0] > w[1] { w.swap(0,1); }
    if w[1] > w[2] { w.swap(1,2); }
    if v[0] > v[1] { v.swap(0,1); }
    v[1]
}
