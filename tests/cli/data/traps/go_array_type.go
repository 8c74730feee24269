package p
type Triple [3]int
func sort3(v Triple) {
	if v[0] > v[1] { v[0], v[1] = v[1], v[0] }
	if v[1] > v[2] { v[1], v[2] = v[2], v[1] }
	if v[0] > v[1] { v[0], v[1] = v[1], v[0] }
}
