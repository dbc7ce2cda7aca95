/** Problems that magnify an error by a small denominator: a follower near a resonance, and a state with a close level. */
import type { Draw } from "./families.ts";
import { type Case, drawing } from "./trials.ts";

type Posed = Pick<Case, "name" | "kind" | "errorOf"> & { problem: Omit<Case["problem"], "tolerance"> };

/** A faint ripple on u is a large part of n. Each field is judged by its own norm. */
function resonantFollower(draw: Draw, boundary: "periodic" | "neumann"): Posed {
  const [k, detuning] = [Math.round(draw(3, 20)), 10 ** draw(-3, -1)];
  const size = (10 ** draw(-2, 0) * detuning) / k ** 2;
  const ripple = "w cos(q x) exp(-i q^2 t)";
  return {
    name: `a follower near a resonance, ${boundary === "periodic" ? "on a ring" : "between walls"}`,
    kind: "unstable",
    problem: {
      equation: { u: "i u_t + u_xx = 0", n: "n_xx + (q^2 + d) n = u" },
      parameters: { q: k, d: draw(-1, 1) < 0 ? -detuning : detuning, w: size },
      domain: [0, boundary === "periodic" ? "2pi" : "pi"],
      boundary,
      exact: { u: `1 + ${ripple}`, n: `1/(q^2 + d) + ${ripple}/d` },
      time: { end: draw(0.1, 1) },
    },
    errorOf: ({ fields, largestNorm }) =>
      largestNorm *
      Math.max(...Object.values(fields).map(({ error, mass }) => (error?.l2 ?? NaN) / Math.sqrt(mass.final))),
  };
}

/**
 * Razavy's double well (ξ cosh 2y − 4)² has its four lowest states in closed form: e^{−ξ cosh(2y)/2} (a h(y) + h(3y)), with cosh or
 * sinh for h. The upper two levels lie 8ξ apart, and the lower two about ξ³.
 */
function doubleWell(name: string, draw: Draw, xi: number, nodes: number, beyond: number): Posed {
  const [h, parity] = nodes % 2 ? (["sinh", -1] as const) : (["cosh", 1] as const);
  // (a, 1) is an eigenvector of [first, −6ξ; −2ξ, −9].
  const first = -1 - 4 * parity * xi;
  const level = (first - 9) / 2 + (nodes < 2 ? -1 : 1) * Math.hypot((first + 9) / 2, Math.sqrt(12) * xi);
  const a = nodes < 2 ? (6 * xi) / (first - level) : -(9 + level) / (2 * xi);
  const reach = Math.acosh(110 / xi) / 2;
  const shape = (y: number): number => Math.exp((-xi * Math.cosh(2 * y)) / 2) * (a * Math[h](y) + Math[h](3 * y));
  const points = Array.from({ length: 4000 }, (_, n) => reach * (n / 2000 - 1));
  const norm = Math.sqrt((points.reduce((sum, y) => sum + shape(y) ** 2, 0) * reach) / 2000);
  const centre = draw(-1, 1);
  return {
    name,
    kind: "stable",
    problem: {
      parameters: { xi, a, c: centre, norm, mu: xi * xi + 16 + level },
      domain: [centre - reach, centre + reach + beyond],
      boundary: "dirichlet",
      potential: "(xi cosh(2 (x - c)) - 4)^2",
      initial: { stationary: { mass: 1, nodes } },
      exact: `exp(-xi cosh(2 (x - c))/2 - i mu t) (a ${h}(x - c) + ${h}(3 (x - c)))/norm`,
      time: { end: draw(0, 1) },
    },
  };
}

/** One problem of each family, with tolerances from 1e-3 to 1e-8. */
export function resonantCasesOf(seed: number): Case[] {
  const draw = drawing(seed);
  const posed = [
    resonantFollower(draw, "periodic"),
    resonantFollower(draw, "neumann"),
    doubleWell("a close pair of levels", draw, 10 ** draw(-6, -2), Math.round(draw(-0.49, 3.49)), 0),
    doubleWell(
      "a close pair of levels, between uneven walls",
      draw,
      10 ** draw(-5, -2),
      Math.round(draw(1.51, 3.49)),
      0.3,
    ),
  ];
  return posed.map(({ problem, ...rest }) => ({
    ...rest,
    problem: { ...problem, tolerance: Number((10 ** draw(-8, -3)).toPrecision(1)) },
  }));
}
