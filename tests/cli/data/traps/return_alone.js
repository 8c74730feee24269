function sort3(v) {
  let [a, b, c] = v
  if (a > b) [a, b] = [b, a]
  if (b > c) [b, c] = [c, b]
  if (a > b) [a, b] = [b, a]
  return
    [a, b, c]
}
