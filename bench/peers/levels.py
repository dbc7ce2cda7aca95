"""The lowest levels of -u_xx/2 - u/sqrt(x^2 + 2) on the ring [-500, 500], from a dense Fourier matrix.
Usage: /usr/bin/python3 levels.py COUNT POINTS [FILE]"""
import json, sys, time
import numpy as np
from scipy.linalg import circulant, eigh

count, n = map(int, sys.argv[1:3])
x = np.linspace(-500, 500, n, endpoint=False)
k = 2 * np.pi * np.fft.fftfreq(n, 1000 / n)
matrix = circulant(np.fft.ifft(k * k / 2).real) - np.diag(1 / np.sqrt(x * x + 2))
start = time.perf_counter()
levels = eigh(matrix, eigvals_only=True, subset_by_index=[0, count - 1], overwrite_a=True, check_finite=False)
print(json.dumps({"seconds": time.perf_counter() - start}))
if len(sys.argv) > 3:
    levels.tofile(sys.argv[3])
