/** Families of problems with exact solutions. The constants of the error control were chosen on others. */
import type { Problem } from "uwdg";

/** A number between two, to three digits. */
export type Draw = (low: number, high: number) => number;

export interface Family {
  name: string;
  /** An unstable problem amplifies every error, so only a verified run promises anything. */
  kind: "stable" | "lossy" | "unstable";
  problem(draw: Draw): Problem;
}

/** Wide enough for a tail e^{−rate |x|} to fall below rounding, and not centred on the solution. */
function around(draw: Draw, rate: number, travel = 0): [number, number] {
  const reach = 31 / rate + Math.abs(travel);
  return [-reach * draw(1, 1.3), reach * draw(1, 1.3)];
}

/** Walls at a and b that hold the solution's own values. */
function between(a: number, b: number, exact: string): Pick<Problem, "domain" | "boundary" | "exact"> {
  const at = (x: number): { dirichlet: string } => ({ dirichlet: exact.replace(/\bx\b/g, `(${x})`) });
  return { domain: [a, b], boundary: { left: at(a), right: at(b) }, exact };
}

const CARRIER = "exp(i*(q*x - q^2*t))";

export const FAMILIES: Family[] = [
  {
    name: "a squeezed state in a trap",
    kind: "stable",
    problem(draw) {
      const [w, a] = [draw(0.5, 3), draw(0.4, 2.5)];
      const width = "(cos(w*t) + i*a*sin(w*t))";
      return {
        domain: around(draw, 3.5 * Math.sqrt(w * Math.min(a, 1 / a))),
        parameters: { w, a },
        dispersion: 0.5,
        potential: "(w*x)^2/2",
        exact: `exp(-w*(a*cos(w*t) + i*sin(w*t))/${width}*x^2/2)/sqrt${width}`,
        time: { end: draw(0.5, 3) / w },
      };
    },
  },
  {
    name: "a soliton on a slope",
    kind: "stable",
    problem(draw) {
      const [A, a, end] = [draw(0.7, 2), draw(-1, 1), draw(0.5, 2.5)];
      return {
        domain: around(draw, A, a * end ** 2),
        parameters: { A, a },
        boundary: "dirichlet",
        nonlinearity: "2*s",
        potential: "-a*x",
        exact: "A*sech(A*(x - a*t^2))*exp(i*(A^2*t + a*t*x - a^2*t^3/3))",
        time: { end },
      };
    },
  },
  {
    name: "a cubic-quintic soliton",
    kind: "stable",
    problem(draw) {
      const [m, q, end] = [draw(0.5, 3), draw(-2, 2), draw(0.5, 4)];
      return {
        domain: around(draw, Math.sqrt(m), 2 * q * end),
        parameters: { m, q, b: draw(-0.24, 0) / m },
        nonlinearity: "2*s + 3*b*s^2",
        exact: `sqrt(2*m/(1 + sqrt(1 + 4*b*m)*cosh(2*sqrt(m)*(x - 2*q*t))))*exp(i*m*t)*${CARRIER}`,
        time: { end },
      };
    },
  },
  {
    name: "a grey soliton between walls",
    kind: "stable",
    problem: (draw) => ({
      ...between(-draw(6, 12), draw(6, 12), "(sqrt(1 - c^2)*tanh(sqrt(1 - c^2)*(x - 2*c*t)) + i*c)*exp(-2i*t)"),
      parameters: { c: draw(-0.8, 0.8) },
      nonlinearity: "-2*s",
      time: { end: draw(0.5, 4) },
    }),
  },
  {
    name: "a Gausson",
    kind: "stable",
    problem(draw) {
      const [b, q, end] = [draw(0.5, 3), draw(-1.5, 1.5), draw(0.3, 2)];
      return {
        domain: around(draw, 3.8 * Math.sqrt(b), 2 * q * end),
        parameters: { b, q },
        nonlinearity: "b*log(s)",
        exact: `exp(-b*(x - 2*q*t)^2/2 - i*b*t)*${CARRIER}`,
        time: { end },
      };
    },
  },
  {
    name: "two levels of a well",
    kind: "stable",
    problem(draw) {
      const a = draw(0.5, 2);
      return {
        domain: around(draw, a),
        parameters: { a, c: draw(0.05, 2) },
        potential: "-6*(a*sech(a*x))^2",
        exact: "sech(a*x)*(sech(a*x)*exp(4i*a^2*t) + c*tanh(a*x)*exp(i*a^2*t))",
        time: { end: draw(1, 30) },
      };
    },
  },
  {
    name: "a soliton through a lens",
    kind: "stable",
    problem(draw) {
      const [c, end] = [draw(-0.3, 0.5), draw(0.5, 2)];
      return {
        domain: around(draw, Math.min(1, 1 / (1 + c * end))),
        parameters: { c },
        nonlinearity: "2*s/(1 + c*t)",
        exact: "sech(x/(1 + c*t))*exp(i*(c*x^2/4 + t)/(1 + c*t))/sqrt(1 + c*t)",
        time: { end },
      };
    },
  },
  {
    name: "standing waves",
    kind: "stable",
    problem: (draw) => ({
      domain: [0, "pi"],
      boundary: "neumann",
      parameters: { m: Math.round(draw(1, 4)), n: Math.round(draw(5, 12)), c: 10 ** draw(-5, 0) },
      exact: "cos(m*x)*exp(-i*m^2*t) + c*cos(n*x)*exp(-i*n^2*t)",
      time: { end: draw(0.2, 5) },
    }),
  },
  {
    name: "a soliton of Hirota's equation",
    kind: "stable",
    problem(draw) {
      const [b, q, end] = [draw(0.02, 0.3), draw(-1, 1), draw(0.3, 1.5)];
      return {
        domain: around(draw, 1, 3 * end),
        parameters: { b, q },
        equation: "i u_t + u_xx + 2 s u + i b (u_xxx + 6 s u_x) = 0",
        exact: "sech(x - (2*q + b*(1 - 3*q^2))*t)*exp(i*(q*x + (1 - q^2 + b*q*(q^2 - 3))*t))",
        time: { end },
      };
    },
  },
  {
    name: "a soliton of two fields",
    kind: "stable",
    problem(draw) {
      const [b, q, end] = [draw(0.3, 2), draw(-1.5, 1.5), draw(0.3, 2)];
      const exact = `sech(x - 2*q*t)*exp(i*t)*${CARRIER}/sqrt(1 + b)`;
      return {
        domain: around(draw, 1, 2 * q * end),
        parameters: { b, q },
        equation: { u: "i u_t + u_xx + 2(|u|^2 + b |v|^2) u = 0", v: "i v_t + v_xx + 2(|v|^2 + b |u|^2) v = 0" },
        exact: { u: exact, v: `i*${exact}` },
        time: { end },
      };
    },
  },
  {
    name: "a radial beam",
    kind: "stable",
    problem(draw) {
      const [a, n, end] = [draw(1, 4), Math.round(draw(1.6, 3.4)), draw(0.2, 1.5)];
      return {
        domain: [0, 5.8 * Math.sqrt(a + (16 * end ** 2) / a)],
        radial: n,
        parameters: { a, n },
        exact: "exp(-x^2/(a + 4i*t))/(1 + 4i*t/a)^(n/2)",
        time: { end },
      };
    },
  },
  {
    name: "a fading soliton",
    kind: "lossy",
    problem(draw) {
      const [q, end] = [draw(-2, 2), draw(0.5, 3)];
      return {
        domain: around(draw, 1, 2 * q * end),
        parameters: { q, g: draw(0.1, 2) },
        nonlinearity: "2*s*exp(2*g*t)",
        potential: "-i*g",
        exact: `sech(x - 2*q*t)*exp((i - g)*t)*${CARRIER}`,
        time: { end },
      };
    },
  },
  {
    name: "a diffusing packet",
    kind: "lossy",
    problem(draw) {
      const [g, q, end] = [draw(0.01, 1), draw(-3, 3), draw(0.2, 2)];
      const spread = "(1 + 4*(i + g)*t)";
      return {
        domain: around(draw, 5 / Math.hypot(1 + 4 * g * end, 4 * end), 2 * q * end),
        parameters: { g, q },
        dispersion: "1 - i*g",
        exact: `exp((-x^2 + i*q*x - (i + g)*q^2*t)/${spread})/sqrt${spread}`,
        time: { end },
      };
    },
  },
  {
    name: "a wave under two-photon loss",
    kind: "lossy",
    problem: (draw) => ({
      domain: [0, "2pi"],
      parameters: { a: draw(-3, 0), b: draw(0.05, 3), q: Math.round(draw(1, 6)) },
      nonlinearity: "(a + i*b)*s",
      exact: `(1 + 2*b*t)^((i*a/b - 1)/2)*${CARRIER}`,
      time: { end: draw(0.5, 10) },
    }),
  },
  {
    name: "a breather of Kuznetsov and Ma",
    kind: "unstable",
    problem(draw) {
      const [p, w] = ["2*sinh(c)", "2*sinh(2*c)"];
      const exact = `exp(2i*t)*(1 + (2*sinh(c)^2*cos(${w}*t) + i*sinh(2*c)*sin(${w}*t))/(cos(${w}*t) - cosh(c)*cosh(${p}*x)))`;
      return {
        ...between(-draw(6, 10), draw(6, 10), exact),
        parameters: { c: draw(0.4, 0.9) },
        nonlinearity: "2*s",
        time: { end: draw(1, 5) },
      };
    },
  },
  {
    name: "a supercritical soliton",
    kind: "unstable",
    problem(draw) {
      const [q, end] = [draw(-1, 1), draw(0.5, 3)];
      return {
        domain: around(draw, 1, 2 * q * end),
        parameters: { q },
        nonlinearity: "4*s^3",
        exact: `sech(3*(x - 2*q*t))^(1/3)*exp(i*t)*${CARRIER}`,
        time: { end },
      };
    },
  },
  {
    name: "a focusing wave that is pumped",
    kind: "unstable",
    problem: (draw) => ({
      domain: [0, "6pi"],
      mesh: { breaks: [draw(5, 12)] },
      parameters: { g: draw(0.01, 0.05), q: Math.round(draw(1, 5)) / 3 },
      nonlinearity: "2*s",
      potential: "i*g",
      exact: `exp(g*t + i*(exp(2*g*t) - 1)/g)*${CARRIER}`,
      time: { end: draw(2, 10) },
    }),
  },
  {
    name: "a soliton that laps a ring, of KdV or of its modified form",
    kind: "stable",
    problem(draw) {
      const [a, laps, power] = [draw(0.6, 1.4), draw(0.2, 3), Math.round(draw(1, 2))];
      const half = draw(31, 40) / (a * (3 - power));
      const speed = power === 1 ? 4 * a * a : a * a;
      const shape = "sech(a (mod(x - c t + L, 2L) - L))";
      return {
        domain: [-half, half],
        boundary: "periodic",
        parameters: { a, c: speed, L: half },
        equation: `u_t + 6 u^${power} u_x + u_xxx = 0`,
        exact: power === 1 ? `2 a^2 ${shape}^2` : `a ${shape}`,
        time: { end: (2 * half * laps) / speed },
      };
    },
  },
];
