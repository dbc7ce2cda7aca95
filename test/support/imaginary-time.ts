/**
 * The lowest state of i u_t + u_xx/2 − (x²/2 + Σ g|u|²)u = 0 for two fields on [−end, end], by Euler steps in imaginary time with
 * the dense Fourier matrix of u_xx. The fields start `offset` to either side of the middle.
 */
export function fourierGroundState(g, masses, offset, { end = 8, points = 176 } = {}) {
  const h = (2 * end) / points;
  const x = Array.from({ length: points }, (_, n) => n * h - end);
  const waves = x.map((_, k) => ((k - points / 2) * Math.PI) / end);
  const stencil = Float64Array.from(
    x,
    (_, j) => waves.reduce((sum, k) => sum + k * k * Math.cos(k * j * h), 0) / (2 * points),
  );
  const dot = (a, b) => h * a.reduce((sum, value, n) => sum + value * b[n], 0);
  const scaled = (u, n) => {
    const factor = Math.sqrt(masses[n] / dot(u, u));
    return u.map((value) => factor * value);
  };
  let fields = [-offset, offset].map((centre, n) =>
    scaled(
      x.map((point) => Math.exp(-((point - centre) ** 2) / 4)),
      n,
    ),
  );
  for (;;) {
    const [u, v] = fields;
    const applied = fields.map((own, n) =>
      own.map((value, i) => {
        let sum = (x[i] ** 2 / 2 + g[n][0] * u[i] ** 2 + g[n][1] * v[i] ** 2) * value;
        for (let j = 0; j < points; j++) sum += stencil[Math.abs(i - j)] * own[j];
        return sum;
      }),
    );
    const mu = fields.map((own, n) => dot(own, applied[n]) / masses[n]);
    const residuals = fields.map((own, n) => own.map((value, i) => applied[n][i] - mu[n] * value));
    if (!residuals.some((residual) => dot(residual, residual) > 1e-18)) return { x, fields, mu };
    fields = fields.map((own, n) =>
      scaled(
        own.map((value, i) => value - 0.3 * h * h * residuals[n][i]),
        n,
      ),
    );
  }
}
