/** A plain Fourier solver on a ring: classical Runge–Kutta in the interaction picture. It shares nothing with src/. */

/** Of [re, im, re, im, …], whose length is a power of 2. The sign −1 is the forward transform, and 1 its inverse. */
export function transformed(values, sign) {
  const n = values.length / 2;
  const out = new Float64Array(2 * n);
  for (let i = 0, j = 0; i < n; i++) {
    out[2 * j] = values[2 * i] / (sign > 0 ? n : 1);
    out[2 * j + 1] = values[2 * i + 1] / (sign > 0 ? n : 1);
    let bit = n >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j |= bit;
  }
  for (let half = 1; half < n; half *= 2) {
    for (let k = 0; k < half; k++) {
      const c = Math.cos((Math.PI * k) / half);
      const s = sign * Math.sin((Math.PI * k) / half);
      for (let a = 2 * k, b = a + 2 * half; a < 2 * n; a += 4 * half, b += 4 * half) {
        const re = c * out[b] - s * out[b + 1];
        const im = c * out[b + 1] + s * out[b];
        out[b] = out[a] - re;
        out[b + 1] = out[a + 1] - im;
        out[a] += re;
        out[a + 1] += im;
      }
    }
  }
  return out;
}

export function times(a, b) {
  const out = new Float64Array(a.length);
  for (let n = 0; n < a.length; n += 2) {
    out[n] = a[n] * b[n] - a[n + 1] * b[n + 1];
    out[n + 1] = a[n] * b[n + 1] + a[n + 1] * b[n];
  }
  return out;
}

export function plus(a, factor, b) {
  const out = new Float64Array(a.length);
  for (let n = 0; n < a.length; n++) out[n] = a[n] + factor * b[n];
  return out;
}

export const density = (u) => u.map((_, n) => (n % 2 ? 0 : u[n] ** 2 + u[n + 1] ** 2));

export function ring([a, b], points) {
  const x = Array.from({ length: points }, (_, n) => a + ((b - a) * n) / points);
  const k = x.map((_, n) => (2 * Math.PI * (2 * n < points ? n : n - points)) / (b - a));
  const symbol = (of) => Float64Array.from(k.flatMap(of));
  return {
    x,
    symbol,
    sampled: (real) => Float64Array.from(x.flatMap((point) => [real(point), 0])),
    /** Solves û_t = rate(k) û + rest(u), where `rest` gives a spectrum. */
    advance(u, rate, rest, duration, steps) {
      const dt = duration / steps;
      const half = symbol((each) => {
        const [re, im] = rate(each).map((part) => (part * dt) / 2);
        return [Math.exp(re) * Math.cos(im), Math.exp(re) * Math.sin(im)];
      });
      const slope = (spectrum) => rest(transformed(spectrum, 1));
      let now = transformed(u, -1);
      for (let step = 0; step < steps; step++) {
        const middle = times(half, now);
        const k1 = times(half, slope(now));
        const k2 = slope(plus(middle, dt / 2, k1));
        const k3 = slope(plus(middle, dt / 2, k2));
        const k4 = slope(times(half, plus(middle, dt, k3)));
        now = plus(times(half, plus(plus(middle, dt / 6, k1), dt / 3, plus(k2, 1, k3))), dt / 6, k4);
      }
      return transformed(now, 1);
    },
    /** Of a solution from some values, relative to them in the L2 norm. */
    distance(solution, u) {
      const { re, im } = solution.sample(x);
      return Math.hypot(...u.map((value, n) => value - (n % 2 ? im : re)[n >> 1])) / Math.hypot(...u);
    },
  };
}
