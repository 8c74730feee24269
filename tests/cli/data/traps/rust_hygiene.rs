macro_rules! cs { ($a:ident, $b:ident) => { let c = $a.min($b); $b = $a.max($b); $a = c; } }
pub fn med(mut a: i32, mut b: i32, mut c: i32) -> i32 { cs!(a,b); cs!(b,c); cs!(a,b); b }
