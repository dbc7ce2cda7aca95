"""The supercontinuum of examples/supercontinuum.yaml by fourth-order Runge–Kutta steps in the interaction picture (Hult, 2007).
Usage: /usr/bin/python3 supercontinuum.py LENGTH LEFT RIGHT ORDER POINTS STEPS CENTRE [FILE]
STEPS is a number of equal steps, or if it is below 1, the local error at which an embedded third-order result holds them.
The spectrum is lopsided, so fewer points serve if their band is centred on the wavenumber CENTRE."""
import json, math, sys, time
import numpy as np
from scipy.fft import fft, ifft, irfft, rfft

length, left, right, order, n, steps, centre = map(float, sys.argv[1:8])
n = int(n)
BETA = [0, 0, -11.830e-3, 8.1038e-5, -9.5205e-8, 2.0737e-10, -5.3943e-13, 1.3486e-15, -2.5495e-18, 3.0524e-21, -1.7140e-24]
T = np.linspace(left, right, n, endpoint=False)
unit = 2 * np.pi / (right - left)
lowest = round(centre / unit) - n // 2
modes = (np.arange(n) - lowest) % n + lowest
k, q = unit * modes, unit * np.arange(n // 2 + 1)
phase = sum(b / math.factorial(m) * (-k) ** m for m, b in enumerate(BETA[: int(order) + 1]))
square = 1 / 0.0122**2 + 1 / 0.032**2
response = 0.82 + 0.18 * square / (square + 2j / 0.032 * q - q * q)
weight = 0.11j * (1 - 0.00056 * k)


def rest(w):
    A = ifft(w)
    A *= irfft(response * rfft(A.real**2 + A.imag**2), n, overwrite_x=True)
    return weight * fft(A, overwrite_x=True)


def step(w, slope, h, half):
    """Returns the result, and the last stage's slope."""
    middle, a = half * w, half * slope
    b = rest(middle + h / 2 * a)
    c = rest(middle + h / 2 * b)
    d = rest(half * (middle + h * c))
    return half * (middle + h / 6 * (a + 2 * (b + c))) + h / 6 * d, d


def equal(w):
    h = length / steps
    half = np.exp(0.5j * h * phase)
    for _ in range(int(steps)):
        w, _ = step(w, rest(w), h, half)
    return w


def adaptive(w):
    """The next step's first slope gives the estimate for nothing. A step changes only by a margin, which spares most exponentials."""
    z, h, half, slope, size = 0, length / 1000, None, rest(w), np.linalg.norm(w)
    while z < length * (1 - 1e-14):
        if h > length - z:
            h, half = length - z, None
        if half is None:
            half = np.exp(0.5j * h * phase)
        result, last = step(w, slope, h, half)
        following = rest(result)
        error = h / 10 * np.linalg.norm(last - following) / size
        if error <= steps:
            z, w, slope = z + h, result, following
        factor = min(2, max(0.3, 0.9 * (steps / error) ** 0.25))
        if not 0.93 < factor < 1.07:
            h, half = h * factor, None
    return w


initial = fft(100 / np.cosh(T / 0.0284) + 0j)
start = time.perf_counter()
result = (adaptive if steps < 1 else equal)(initial)
print(json.dumps({"seconds": time.perf_counter() - start}))
if len(sys.argv) > 8:
    spectrum = np.zeros(2 * n, complex)
    spectrum[modes] = result / n
    spectrum.tofile(sys.argv[8])
