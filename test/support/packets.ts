/** Gaussian packets on the whole line, which open ends must not disturb. */

/** The solution of i u_t + d u_xx = 0 that starts as e^{−x²/4 + ikx}. `x` and `t` may be other expressions. */
export function packet(k, { d = 1, x = "x", t = "t" } = {}) {
  const time = `(${d})*(${t})`;
  return `exp(-(${x} - 2*(${k})*${time})^2/(4 + 4i*${time}) + i*(${k})*(${x} - (${k})*${time}))/sqrt(1 + i*${time})`;
}

export const OPEN = { domain: [-12, 12], boundary: "open" };

/** At its end five sixths have left, and the rest lies across the right end. */
export const LEAVING = { ...OPEN, exact: packet(2), time: { end: 4 } };

/** By how much the mass inside and the outflow miss the initial mass, relatively. */
export function imbalance({ invariants: { initial, final }, outflow: { left, right } }) {
  return Math.abs((final.mass + left + right) / initial.mass - 1);
}
