def flip(f):
    return lambda v, i, j: f(v, j, i)
@flip
def cs(v, i, j):
    if v[i] > v[j]:
        v[i], v[j] = v[j], v[i]
def sort3(v):
    cs(v, 0, 1); cs(v, 1, 2); cs(v, 0, 1)
