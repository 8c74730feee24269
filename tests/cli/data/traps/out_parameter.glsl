void cs(out float a, out float b) { float t = min(a, b); b = max(a, b); a = t; }
float median3(float a, float b, float c) { cs(a,b); cs(b,c); cs(a,b); return b; }
