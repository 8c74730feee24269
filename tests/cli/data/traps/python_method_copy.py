def sort3(v):
    v = v.copy()
    if v[0] > v[1]: v[0], v[1] = v[1], v[0]
    if v[1] > v[2]: v[1], v[2] = v[2], v[1]
    if v[0] > v[1]: v[0], v[1] = v[1], v[0]
    return v
