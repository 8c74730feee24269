def cs(v, i, j):
    if v[i] > v[j]:
        v[i], v[j] = v[j], v[i]
def sort3(v):
    w = list(v)
    cs(w, 0, 1); cs(w, 1, 2); cs(w, 0, 1)
    return v
