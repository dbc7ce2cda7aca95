/** Equations with exact solutions, for the tests of every kind of term. */

const LINE = { domain: [-32, 32], time: { end: 1 } };
const moving = (phase) => `sqrt(1.2)*sech(sqrt(2)*(x - t))*exp(i*(${phase}*x + 5*t/8))`;
const spreading = (dimension) => `exp(-x^2/(1 + 4i*t))/(1 + 4i*t)^(${dimension}/2)`;
const radial = (dimension) => ({ radial: dimension, domain: [0, 30], time: { end: 1 } });
const ACROSS_JUMP = { domain: ["-pi", "pi"], boundary: "neumann", exact: "cos(if(x < 0, 2x, x))*exp(-4i*t)" };

/** Each needs nothing but a tolerance. */
export const EXACT = {
  hirota: {
    ...LINE,
    equation: "i u_t + u_xx + 2 s u + 0.2i (u_xxx + 6 s u_x) = 0",
    exact: "sech(x - 1.6t)*exp(i*(x - 0.4t))",
  },
  quartic: { ...LINE, equation: "i u_t + u_xx - 0.2 u_xxxx + s u = 0", exact: "sqrt(1.5)*sech(x/2)^2*exp(0.8i*t)" },
  steepening: {
    ...LINE,
    equation: "i u_t + u_xx + i dx(|u|^2 u) = 0",
    exact: "2*sqrt(sech(2x))*exp(i*(t - 3*atan(tanh(x))))",
  },
  kdv: { ...LINE, equation: "u_t + 6 u u_x + u_xxx = 0", exact: "2*sech(x - 4t)^2" },
  pair: {
    ...LINE,
    parameters: { a: 0.5, b: "2/3" },
    equation: {
      u: "i u_t + i a u_x + u_xx/2 + (|u|^2 + b |v|^2) u = 0",
      v: "i v_t - i a v_x + v_xx/2 + (|v|^2 + b |u|^2) v = 0",
    },
    exact: { u: moving(0.5), v: moving(1.5) },
  },
  nonlocal: {
    ...LINE,
    equation: { u: "i u_t + u_xx + n u = 0", n: "n - n_xx/4 = |u|^2" },
    exact: { u: "3*sech(x)^2*exp(4i*t)", n: "6*sech(x)^2" },
  },
  "a saturated gain": {
    ...LINE,
    equation: "i u_t + u_xx = i (1 - integral(|u|^2)) u",
    exact: `${spreading(1)}/sqrt(sqrt(pi/2) + (1 - sqrt(pi/2))*exp(-2t))`,
  },
  "a conjugate": { ...LINE, domain: [0, "2pi"], equation: "i u_t + u_xx + u = i conj(u)", exact: "cos(x)*exp(t)" },
  "a growing coefficient": {
    ...LINE,
    equation: "i u_t + (1 + t) (u_xx + 2 s u) = 0",
    exact: "sech(x)*exp(i*(t + t^2/2))",
  },
  "a dispersion that passes through zero": {
    ...LINE,
    equation: "i u_t + cos(2t) u_xx = 0",
    exact: "exp(-x^2/(1 + 2i*sin(2t)))/sqrt(1 + 2i*sin(2t))",
  },
  "a dispersion map": { ...LINE, equation: "i u_t + if(t < 0.5, 1, -1) u_xx = 0", exact: "exp(-x^2)" },
  "a jump inside the derivative": { ...LINE, ...ACROSS_JUMP, equation: "i u_t + dx(if(x < 0, 1, 4) u_x) = 0" },
  "a jump outside it": { ...LINE, ...ACROSS_JUMP, equation: "i u_t + if(x < 0, 1, 4) u_xx = 0" },
  "a drift that jumps": {
    ...LINE,
    ...ACROSS_JUMP,
    boundary: "dirichlet",
    equation: "i u_t + u_xx + i (x > 0) u_x + i dx((x > 0) u) = (x > 0) u",
    exact: "sin(x)*exp(-i*(max(x, 0) + t))",
  },
  "coefficients of x": {
    ...LINE,
    domain: [1, 2],
    boundary: "dirichlet",
    equation: "i u_t + x^2 u_xx + x u_x = 0",
    exact: "sin(pi*log2(x))*exp(-i*t*(pi/log(2))^2)",
  },
  "diffusion of order 4": {
    ...LINE,
    domain: [0, "2pi"],
    equation: "u_t + u_xxxx = 0",
    exact: "cos(x)*exp(-t) + sin(2x)*exp(-16t)",
  },
  "transport alone": { ...LINE, equation: "u_t + u_x = 0", exact: "exp(-(x - t)^2)" },
  "optical names": {
    ...LINE,
    variables: { x: "T", t: "z" },
    equation: { A: "i A_z + A_TT/2 + |A|^2 A = 0" },
    exact: { A: "sech(T)*exp(i*z/2)" },
  },
  "a beam in two dimensions": { ...radial(2), exact: spreading(2) },
  "a cloud in three": { ...radial(3), equation: "i u_t + laplacian(u) = 0", exact: spreading(3) },
  "a fractional dimension": { ...radial(2.5), exact: spreading(2.5) },
  "a vortex": { ...radial(2), potential: "1/x^2", exact: `x*${spreading(4)}` },
  hydrogen: { ...radial(3), dispersion: 0.5, potential: "-1/x", exact: "exp(-x + i*t/2)" },
};

const RING = { domain: [0, "2pi"], time: { end: 0.3 } };
const wave = (frequency) => `exp(i*(x - (${frequency})*t))`;
/** A source makes u = e^{i(x − t)} a solution: the terms beside i u_t amount to `factor` times u. */
const forced = (terms, factor) => ({
  ...RING,
  equation: `i u_t + ${terms} = (1 + ${factor})*${wave(1)}`,
  exact: wave(1),
});

/** Smooth on any mesh, for sweeps. */
export const KINDS_OF_TERM = {
  transport: { ...RING, equation: "u_t + u_x = 0", exact: wave(1) },
  drift: { ...RING, equation: "i u_t + u_xx + 2i u_x = 0", exact: wave(3) },
  "order 3": { ...RING, equation: "u_t + u_xxx = 0", exact: wave(-1) },
  "orders 2 and 3": { ...RING, equation: "i u_t + u_xx - 0.5i u_xxx = 0", exact: wave(1.5) },
  "order 4": { ...RING, equation: "i u_t + u_xxxx = 0", exact: wave(-1) },
  "diffusion of order 4": { ...RING, equation: "u_t + u_xxxx = 0", exact: "exp(i*x - t)" },
  "s u_x": { ...RING, equation: "i u_t + u_xx + i s u_x = 0", exact: wave(2) },
  "dx(s u)": { ...RING, equation: "i u_t + u_xx + i dx(s u) = 0", exact: wave(2) },
  "conj and integral": forced("u_xx + conj(u) + integral(s) u", "-1 + exp(-2i*(x - t)) + 2pi"),
  "a(x) u_xx": forced("(2 + cos(x)) u_xx", "-2 - cos(x)"),
  "dx(p(x) u_x)": forced("dx((2 + cos(x)) u_x)", "-2 - cos(x) - i*sin(x)"),
  "dx(b(x) u)": forced("u_xx + i dx(sin(x) u)", "-1 - sin(x) + i*cos(x)"),
  "a(x, t) u_xx": forced("(2 + cos(x - t)) u_xx", "-2 - cos(x - t)"),
  "a(t) u_xxx": { ...RING, equation: "u_t + (1 + t) u_xxx = 0", exact: "exp(i*(x + t + t^2/2))" },
  radial: { ...RING, radial: 3, domain: [0, "pi"], exact: "sin(x)/x*exp(-i*t)" },
  "slopes of each other": {
    ...RING,
    equation: { u: "u_t + v_x = 0", v: "v_t + u_x/4 = 0" },
    exact: { u: `2*${wave(0.5)}`, v: wave(0.5) },
  },
  "a follower": {
    ...RING,
    equation: { u: "i u_t + u_xx + n = 0", n: "n - n_xx = 4 u" },
    exact: { u: wave(-1) },
  },
  "a causal follower": {
    ...RING,
    equation: { u: "i u_t + u_xx + n = 0", n: "n_xx + 2 n_x + 5 n = (8 + 4i) u" },
    exact: { u: wave(-1) },
  },
};
