def cs(v, i, j):
    v = list(v)
    if v[i] > v[j]:
        v[i], v[j] = v[j], v[i]
    return v
def sort3(v):
    v = cs(v, 0, 1)
    cs(v, 1, 2)
    return cs(v, 0, 1)
