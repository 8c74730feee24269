def sort3(v):
    w = tuple(v)
    v[0], v[1] = min(w[0], w[1]), max(w[0], w[1])
    v[1], v[2] = min(w[1], w[2]), max(w[1], w[2])
    v[0], v[1] = min(w[0], w[1]), max(w[0], w[1])
