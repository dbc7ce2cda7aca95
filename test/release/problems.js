/** Small problems with smooth, resolved data, whose right answers no later method has a reason to change. */

export const WAVE = {
  domain: [0, "2pi"],
  nonlinearity: "s + s^2",
  exact: "exp(i*(x + t))",
  cells: 16,
  time: { end: 0.1, step: 0.005 },
};

/** Not symmetric, and with a modulus that varies, so that every term shows. */
export const RIPPLE = {
  domain: [0, "2pi"],
  nonlinearity: "2*s",
  initial: "0.6*exp(i*x) + 0.3*cos(2x + 1)",
  cells: 24,
  time: { end: 0.1, step: 0.005 },
};

export const ripple = (x) => ({ re: 0.6 * Math.cos(x) + 0.3 * Math.cos(2 * x + 1), im: 0.6 * Math.sin(x) });

const BOX = { ...RIPPLE, domain: [0, "pi"], cells: 13 };
const PACKET = { ...RIPPLE, domain: [-8, 8], initial: "exp(-x^2/2 + i*x/2)", cells: 40, degree: 4 };
const points = Array.from({ length: 96 }, (_, n) => (2 * Math.PI * n) / 96);
const timed = (time) => ({ ...RIPPLE, time: { ...RIPPLE.time, ...time } });

const FLUXES = {
  "alternating-reversed": "alternating-reversed",
  central: "central",
  ipdg: "ipdg",
  ddg: "ddg",
  "with beta2": { alpha1: 0.3, beta1: "0.4/h", beta2: "0.4h" },
  "of imaginary alpha": { alpha1: "0.25i", beta1: "k/h" },
  "that damps": { alpha1: 0.25, alpha2: -0.2, beta1: "1 - i", beta2: "h*(1 + i)/10" },
};

const each = (values, entry) => Object.fromEntries(values.map(entry));

/** Those whose steps are fixed, or whose method is named. */
export const PROBLEMS = {
  "the defaults": { ...WAVE, cells: undefined },
  ...each([1, 2, 3, 4, 5, 7, 12], (degree) => [`degree ${degree}`, { ...WAVE, degree, cells: degree < 3 ? 41 : 12 }]),
  ...each([1, 2, 3], (cells) => [`${cells} cells`, { ...WAVE, degree: 12, cells }]),
  ...each(Object.keys(FLUXES), (name) => [`the flux ${name}`, { ...RIPPLE, flux: FLUXES[name] }]),
  ...each(Object.keys(FLUXES), (name) => [
    `the flux ${name} on odd cells`,
    { ...RIPPLE, flux: FLUXES[name], degree: 2, cells: 37 },
  ]),
  "an unstable flux, allowed": { ...RIPPLE, flux: { alpha1: 0.5, beta1: "0.01i" }, allowUnstable: true },

  "Dirichlet walls": { ...BOX, boundary: "dirichlet", initial: "sin(x) + 0.3i*sin(2x)" },
  "Neumann walls": { ...BOX, boundary: "neumann", initial: "cos(x) + 0.3i*cos(2x)", flux: "ipdg" },
  "Dirichlet and Neumann data": {
    ...WAVE,
    domain: [0, 3],
    boundary: { left: { dirichlet: "exp(i*t)" }, right: { neumann: "i*exp(i*(3 + t))" } },
  },
  "Neumann and Dirichlet data": {
    ...WAVE,
    domain: [0, 3],
    cells: 15,
    flux: "central",
    boundary: { left: { neumann: "i*exp(i*t)" }, right: { dirichlet: "exp(i*(3 + t))" } },
  },

  "a graded mesh": { ...RIPPLE, mesh: { density: "2 + cos(x)" }, flux: "ddg" },
  "a jittered mesh": { ...RIPPLE, cells: 25, mesh: { jitter: 0.3, seed: 7 }, flux: "central" },
  "given edges": {
    ...WAVE,
    domain: [0, "2pi"],
    cells: undefined,
    degree: 7,
    mesh: { edges: [0, 1, 2.5, 3, 5, "2pi"] },
  },
  "a well with edges on its jumps": { ...PACKET, potential: "if(abs(x) < 1, -2, 0)", mesh: { breaks: [-1, 1] } },

  "a trap": { ...PACKET, potential: "w^2*x^2", parameters: { a: 2, w: "1/a" } },
  "a moving trap": { ...PACKET, potential: "x^2/4 + x*sin(2t)" },
  "an absorbing potential": { ...RIPPLE, potential: "cos(x) - i*sin(x)^2" },
  "a source": { ...RIPPLE, source: "exp(i*(2x - t))/2" },
  "negative dispersion": { ...RIPPLE, dispersion: -0.5 },
  "no nonlinearity": { ...RIPPLE, nonlinearity: undefined },
  "a saturating f": { ...RIPPLE, nonlinearity: "s/(1 + s)" },
  "a logarithmic f": { ...RIPPLE, nonlinearity: "log(s) + sqrt(s)" },
  "more quadrature points": { ...RIPPLE, quadrature: 10 },
  "the L2 projection": { ...RIPPLE, projection: "l2" },

  "JavaScript functions": {
    ...RIPPLE,
    nonlinearity: (s) => 2 * s,
    initial: ripple,
    potential: (x, t) => Math.cos(x - t),
    source: (x, t) => ({ re: 0, im: t * Math.sin(x) }),
    flux: { alpha1: 0.5, beta1: (h, k) => k / h },
    mesh: { density: (x) => 3 + Math.sin(x) },
    time: { end: 0.1, step: (h) => h / 50 },
  },
  "JavaScript functions at walls": {
    ...WAVE,
    domain: [0, 3],
    initial: Object.assign((x) => ({ re: Math.cos(x), im: Math.sin(x) }), {
      derivative: (x) => ({ re: -Math.sin(x), im: Math.cos(x) }),
    }),
    exact: (x, t) => ({ re: Math.cos(x + t), im: Math.sin(x + t) }),
    potential: (x) => x / 10,
    boundary: {
      left: { dirichlet: (t) => ({ re: Math.cos(t), im: Math.sin(t) }) },
      right: { dirichlet: "exp(i*(3 + t))" },
    },
  },
  samples: {
    ...RIPPLE,
    initial: { x: points, re: points.map((x) => ripple(x).re), im: Float64Array.from(points, (x) => ripple(x).im) },
  },

  ...each(["ars343", "ars443", "ars233", "ark324", "ark436", "ark548"], (method) => [method, timed({ method })]),
  ...each(["ars343", "ark324", "ark436", "ark548"], (method) => [
    `adaptive ${method}`,
    timed({ method, step: undefined, tolerance: 1e-6 }),
  ]),
  "a later start, and a step of h": { ...WAVE, time: { start: 1, end: 1.1, step: "h/70" } },
  "a list of snapshots": { ...RIPPLE, snapshots: [0.013, 0.05] },
  "a count of snapshots": { ...RIPPLE, snapshots: 4 },
  "conserved mass": timed({ conserve: ["mass"] }),
  "conserved mass and energy": timed({ conserve: ["mass", "energy"] }),

  ...each([1, 2, 5], (stages) => [`radau of ${stages} stages`, timed({ method: "radau", stages, step: 0.02 })]),
  ...each([1, 4], (stages) => [`gauss of ${stages} stages`, timed({ method: "gauss", stages, step: 0.02 })]),
  "a pair of one's own": timed({
    method: { explicit: { A: [[], [1]], b: [1, 0] }, implicit: { A: [[0], [0, 1]], b: [0, 1] } },
  }),
  "backward time": timed({ start: 0.1, end: 0 }),
  "a complex f of x and t": { ...RIPPLE, nonlinearity: "(2 + i/2)*s*(2 + cos(x - t))" },
  "a complex dispersion": { ...RIPPLE, dispersion: "1 - 0.3i" },
  "a switch, and a break": { ...timed({ breaks: [0.071] }), potential: "if(t > 0.033, cos(x), 0)" },
  "more functions and spellings": { ...PACKET, potential: "erf(x) + erfc(x/2) + x²/π", initial: "exp(−x²/2 + 0.5j*x)" },
  observables: { ...PACKET, observables: { centre: "x*s", right: "(x > 0.3)*s", current: "conj(u)*ux*(1 + t)" } },
  "extended precision": { ...WAVE, precision: "extended", cells: 4, degree: 8, time: { end: 0.1, step: 0.05 } },
  "extended precision at walls": {
    ...BOX,
    precision: "extended",
    boundary: "dirichlet",
    initial: "sin(x)",
    time: { end: 0.01, step: 0.005, method: "gauss", stages: 3 },
  },
};

/** Those that leave the method open, so that only their tolerance binds. */
export const ADAPTIVE_PROBLEMS = {
  "the default tolerance": timed({ step: undefined }),
  "a given tolerance, in a trap": { ...PACKET, potential: "x^2", time: { end: 0.2, tolerance: 1e-9 } },
  "conserved mass and energy": timed({ step: undefined, conserve: ["mass", "energy"] }),
};

const SOLITON = {
  tolerance: 1e-8,
  domain: [-24, 24],
  nonlinearity: "2*s",
  exact: "sech(x - 2t)*exp(i*x)",
  time: { end: 0.5 },
};
const TRAP = { domain: [-8, 8], dispersion: 0.5, potential: "x^2/2", nonlinearity: "-5*s", tolerance: 1e-8 };
const stationary = (keys) => ({ ...TRAP, initial: { stationary: { mass: 1, ...keys } } });

/** Those whose steps, and whose mesh under `tolerance`, are each release's own choice. */
export const PROBLEMS_TO_TOLERANCE = {
  "a soliton": { ...SOLITON, snapshots: 3, observables: { centre: "x*s/2" } },
  "a given degree, flux and coarsest mesh": { ...SOLITON, degree: 8, flux: "ddg", cells: 6, mesh: { maxCells: 500 } },
  "a given step": { ...SOLITON, time: { end: 0.1, step: 1e-3, method: "ark548" } },
  "a named pair": { ...SOLITON, time: { end: 0.05, method: "ark548" } },
  "backward time": { ...SOLITON, time: { start: 0.5, end: 0 } },
  "conserved mass and energy": { ...SOLITON, time: { end: 0.5, conserve: ["mass", "energy"] } },
  "walls with data": { ...PROBLEMS["Dirichlet and Neumann data"], tolerance: 1e-8, cells: 2, time: { end: 0.3 } },
  "a short pulse": { ...SOLITON, exact: undefined, initial: "sech(x)", potential: "100*exp(-1e4*(t - 0.3)^2)" },
  "a square well": {
    tolerance: 1e-8,
    domain: [-16, 16],
    parameters: { kappa: "tan(1)" },
    potential: "if(abs(x) < 1, -(1 + kappa^2), 0)",
    exact: "exp(i*kappa^2*t)*if(abs(x) < 1, cos(x), cos(1)*exp(-kappa*(abs(x) - 1)))",
    time: { end: 0.2 },
  },
  "imaginary time": {
    tolerance: 1e-8,
    domain: [-8, 8],
    dispersion: "-0.5i",
    potential: "-i*x^2/2",
    initial: "exp(-(x - 1)^2)",
    time: { end: 1 },
  },
  "JavaScript functions": {
    ...SOLITON,
    nonlinearity: (s) => 2 * s,
    exact: undefined,
    initial: (x) => 1 / Math.cosh(x),
  },

  "radau on a fixed mesh": { ...WAVE, degree: 8, time: { end: 1, method: "radau", tolerance: 1e-9, maxStep: 0.1 } },
  "gauss on a fixed mesh": { ...WAVE, degree: 8, time: { end: 1, method: "gauss", stages: 4, tolerance: 1e-9 } },
  "extended precision": { ...WAVE, precision: "extended", cells: 4, degree: 10, time: { end: 0.1, tolerance: 1e-20 } },

  "a ground state": stationary(),
  "a state with two nodes": stationary({ nodes: 2 }),
  "a state from a guess": {
    ...stationary({ guess: "exp(-(x - 2)^2)" }),
    potential: "(x^2 - 4)^2/2",
    nonlinearity: "2*s",
  },
  "a state on a fixed mesh": { ...stationary(), tolerance: undefined, cells: 24, degree: 7 },
  "a quench": { ...stationary({ potential: "(x - 1)^2/2", nonlinearity: "-s" }), time: { end: 0.5 } },
};

const PAIR = { u: "0.6*exp(i*x) + 0.3*cos(2x + 1)", v: "0.4*sin(x) + 0.2i" };
const RING = { domain: [0, "2pi"], initial: PAIR.u, cells: 12, degree: 6 };
const BEAM = { domain: [0, 8], initial: "exp(-x^2/2)", cells: 12, degree: 6 };
const WALLED = { ...RING, domain: [0, "pi"], initial: "sin(x) + i*sin(2x)/3", boundary: "dirichlet" };
const CUBIC = "i u_t + u_xx + 2|u|^2 u = 0";

/** One of each kind of term, end and system, without `time`. */
const EQUATIONS = {
  "the short form's shape": { ...RING, equation: "i u_t + u_xx/2 + |u|^2 u = cos(x) u" },
  "a drift": { ...RING, equation: "i u_t + u_xx + i (1 + sin(x)/2) u_x + s u = 0" },
  "a third derivative": { ...RING, equation: "i u_t + u_xx + 2|u|^2 u + 0.2i (u_xxx + 6|u|^2 u_x) = 0" },
  "a fourth derivative": { ...RING, equation: "i u_t + u_xx - u_xxxx/10 + s u = 0" },
  "a real wave": { ...RING, equation: "u_t + 6 u u_x + u_xxx = 0", initial: "cos(x)/3" },
  "self-steepening": { ...RING, equation: "i u_t + u_xx + s u + 0.1i dx(s u) = 0" },
  "a mass that varies in x": { ...RING, equation: "i u_t + dx((2 + cos(x)) u_x) + s u = 0" },
  "a dispersion that varies in t": { ...RING, equation: "i u_t + (1 + sin(9t)/2) u_xx + s u = 0" },
  "a dispersion that jumps in t": { ...RING, equation: "i u_t + if(t < 0.05, 1, -1/2) u_xx + s u = 0" },
  "a conjugate and an integral": { ...RING, equation: "i u_t + u_xx + conj(u)/2 = i u/(1 + integral(s))" },
  "other variables": {
    ...RING,
    variables: { x: "T", t: "z" },
    equation: { A: "i A_z + A_TT/2 + |A|^2 A = sin(T - z) A" },
    initial: "cos(T)",
  },
  "two fields": {
    ...RING,
    equation: { u: "i u_t + u_xx + |v|^2 u + v/2 = 0", v: "i v_t - v_xx/2 + |u|^2 v + u/2 = 0" },
    initial: PAIR,
  },
  "a field that follows": { ...RING, equation: { u: "i u_t + u_xx + n u = 0", n: "n - n_xx/4 = |u|^2" } },
  "a causal field": { ...RING, equation: { u: "i u_t + u_xx + R u = 0", R: "R_xx + 3 R_x + 9 (R - |u|^2) = 0" } },
  "a field that follows, between walls": { ...WALLED, equation: { u: "i u_t + u_xx = n u", n: "n_xx = |u|^2" } },
  "a disc": { ...BEAM, radial: 2, equation: "i u_t + laplacian(u) + |u|^2 u = 0" },
  "a ball with a trap": { ...BEAM, radial: 3, nonlinearity: "-s", potential: "x^2/2" },
};

const stepped = (title, time) =>
  each(Object.keys(EQUATIONS), (name) => [`${name}, ${title}`, { ...EQUATIONS[name], time: { end: 0.1, ...time } }]);

export const EQUATIONS_IN_FIXED_STEPS = {
  ...stepped("by ark436", { method: "ark436", step: 0.005 }),
  ...stepped("by radau", { method: "radau", stages: 3, step: 0.01 }),
};

const toTolerance = ({ cells: _, degree: __, ...problem }) => ({ ...problem, tolerance: 1e-8, time: { end: 0.2 } });

export const EQUATIONS_TO_TOLERANCE = {
  ...each(Object.keys(EQUATIONS), (name) => [name, toTolerance(EQUATIONS[name])]),
  "open ends": {
    tolerance: 1e-8,
    domain: [-7, 7],
    boundary: "open",
    initial: "exp(-x^2/2 + 3i*x)",
    time: { end: 1 },
  },
  "a state of two fields": toTolerance({
    domain: [-8, 8],
    equation: { u: "i u_t = -u_xx + (x^2 + |v|^2) u", v: "i v_t = -v_xx + (2 x^2 + |u|^2) v" },
    initial: { u: { stationary: { mass: 1 } }, v: { stationary: { mass: 2 } } },
  }),
  "Fourier's series through samples": toTolerance({
    domain: [0, "2pi"],
    equation: CUBIC,
    initial: { x: points, re: points.map((x) => ripple(x).re), interpolation: "fourier" },
  }),
};
