import fc from "fast-check";
import { expect, test } from "vitest";
import { createSolver } from "../../src/index.ts";
import { SEED } from "../support/arbitraries.ts";
import { add, coefficientsOf, denseScheme, mul, range, scale, sub, sum } from "../support/dense.ts";
import { denseTerms, product } from "../support/dense-terms.ts";

const I = [0, 1];
const none = () => [0, 0];
const applied = (matrix, c) => matrix.map((row) => sum(c.length, (n) => scale(c[n], row[n])));
const density = (u) => u[0] ** 2 + u[1] ** 2;
const slope = (terms) => terms.derivative([0.5]);
const rising = (x) => 2 + x / 4;
const second = (terms) => [[1, 0], terms.divergence(() => 1)];
const fourthPenalties = (size) => [null, null, [2 * size, 1], [-2 * size ** 3, 0]];

/** Each gives the terms beside i u_t and s u, as text, and as factors with their matrices. */
const LINEAR = {
  "i u_x": (terms) => [[I, terms.derivative([0])]],
  "-i u_x": (terms) => [[[0, -1], terms.derivative([1])]],
  "u_xx + 2i u_x": (terms) => [second(terms), [[0, 2], slope(terms)]],
  "u_xx + i (2 + x/4) u_x + i dx((2 + x/4) u)": (terms) => [
    second(terms),
    [I, product(terms.multiplier(rising), slope(terms))],
    [I, product(slope(terms), terms.multiplier(rising))],
  ],
  "dx((2 + x/4) u_x) - x u": (terms) => [
    [[1, 0], terms.divergence(rising)],
    [[-1, 0], terms.multiplier((x) => x)],
  ],
  "(1 - 0.3i) (2 + x/4) u_xx": (terms) => [[[1, -0.3], product(terms.multiplier(rising), second(terms)[1])]],
  "u_xx + 0.2i u_xxx": (terms) => [second(terms), [[0, 0.2], terms.derivative([0, 1, 1])]],
  "-0.2i u_xxx": (terms) => [[[0, -0.2], terms.derivative([1, 0, 0])]],
  "u_xx - 0.1 u_xxxx": (terms) => [second(terms), [[-0.1, 0], terms.derivative([0, 0, 1, 1])]],
  "0.1i u_xxxx": (terms) => [[[0, 0.1], terms.derivative([0.5, 0.5, 0.5, 0.5], fourthPenalties)]],
};

const factorial = (n) => (n ? n * factorial(n - 1) : 1);
/** Σ_l (2l + 1) |P_l⁽ʳ⁾(1)|² on a cell of width 1. */
const traceBound = (degree, r) =>
  range(degree + 1 - r).reduce(
    (all, n) => all + (2 * (n + r) + 1) * (factorial(n + 2 * r) / factorial(r) / factorial(n)) ** 2,
    0,
  );
/** The lower half of the traces from the left, and the middle one by its share from the right. */
const alternating = (order, middle = 0) =>
  range(order).map((r) => (2 * r + 1 === order ? middle : Number(2 * r >= order)));
const sixthPenalties = (degree) => (size) => {
  const h = (degree + 1) ** 2 / size;
  const penalty = (s) => [((-1) ** s * 6 * traceBound(degree - 3, 2 - s)) / h ** (5 - 2 * s), s];
  return [null, null, null, penalty(2), penalty(1), penalty(0)];
};

/** With their degrees. The coefficients are so small that the dense scheme keeps its digits. */
const HIGH_ORDERS = [
  ["1e-4i u_xxxxx", 5, (terms) => [[[0, 1e-4], terms.derivative(alternating(5, 0))]]],
  ["-1e-4i dx(u, 5)", 4, (terms) => [[[0, -1e-4], terms.derivative(alternating(5, 1))]]],
  ["-1e-7i dx(u, 6)", 6, (terms) => [[[0, -1e-7], terms.derivative(alternating(6), sixthPenalties(6))]]],
  [
    "u_xx - 0.02i u_xxx + 1e-3 u_xxxx + 1e-7i dx(u, 7) - x u",
    7,
    (terms) => [
      second(terms),
      [[0, -0.02], terms.derivative(alternating(3, 0))],
      [[1e-3, 0], terms.derivative(alternating(4))],
      [[0, 1e-7], terms.derivative(alternating(7, 1))],
      [[-1, 0], terms.multiplier((x) => x)],
    ],
  ],
  [
    "dx((2 + x/4) u_x) + 1e-6 dx(u, 6)",
    6,
    (terms) => [
      [[1, 0], terms.divergence(rising)],
      [[1e-6, 0], terms.derivative(alternating(6))],
    ],
  ],
  [
    "1e-14i dx(u, 11) + 1e-15 dx(u, 12)",
    12,
    (terms) => [
      [[0, 1e-14], terms.derivative(alternating(11, 1))],
      [[1e-15, 0], terms.derivative(alternating(12))],
    ],
  ],
];

const RADIAL = {
  "laplacian(u) - x u": (terms) => [second(terms), [[-1, 0], terms.multiplier((x) => x)]],
  "(2 + x/4) laplacian(u)": (terms) => [[[1, 0], product(terms.multiplier(rising), second(terms)[1])]],
};

/** On a line, and between walls. */
const COUPLINGS = {
  0: () => null,
  "0.1i s u_x": (terms) => (c, pointwise) =>
    pointwise((_, u, ux) => mul([0, 0.1 * density(u)], ux), c, applied(slope(terms), c)),
  "0.1i dx(s u) + conj(u)/2": (terms) => (c, pointwise) => {
    const flux = pointwise((_, u) => scale(u, density(u)), c);
    return pointwise((_, u, dx) => add(mul([0, 0.1], dx), [u[0] / 2, -u[1] / 2]), c, applied(slope(terms), flux));
  },
  "0.1 u integral(x s)":
    (_, { edges, degree }) =>
    (c, pointwise) => {
      const moments = pointwise((x, u) => [x * density(u), 0], c);
      const integral = sum(edges.length - 1, (cell) =>
        scale(moments[cell * (degree + 1)], edges[cell + 1] - edges[cell]),
      );
      return c.map((z) => mul(scale(integral, 0.1), z));
    },
};

const SCHEME = {
  degree: fc.integer({ min: 3, max: 6 }),
  cells: fc.integer({ min: 1, max: 5 }),
  jitter: fc.constantFrom(0, 0.3),
  method: fc.constantFrom("ars343", "ark436", "radau", "gauss"),
};

async function expectAgreement(linear, matrices, { degree, cells, jitter, method, coupling = "0", radial, wall }) {
  const [dt, steps, stages] = [0.01, 2, 2];
  const collocates = method === "radau" || method === "gauss";
  const solver = await createSolver({
    equation: `i u_t + s u + ${linear} + ${coupling} = 0`,
    domain: [0, cells],
    initial: "exp(i*x)*(1 + cos(2x))/2",
    ...{ degree, cells, radial, boundary: wall, mesh: { jitter }, flux: "ipdg", projection: "l2" },
    time: { end: steps * dt, step: dt, method, ...(collocates && { stages }) },
  });
  const start = solver.solution();
  solver.advanceTo(steps * dt);
  const mesh = { edges: [...start.edges], degree };
  const terms = denseTerms({ ...mesh, radial, walls: wall && [radial ? "neumann" : wall, wall] });
  const parts = matrices(terms);
  const all = range(cells * (degree + 1));
  const dense = denseScheme({
    ...{ ...mesh, quadrature: 2 * degree + 1, dispersion: 0, steady: none, varying: none, source: none },
    flux: () => ({ alpha1: [0, 0], alpha2: [0, 0], beta1: [0, 0], beta2: [0, 0] }),
    f: (s) => s,
    linear: all.map((r) => all.map((c) => sum(parts.length, (n) => scale(parts[n][0], parts[n][1][r][c])))),
    coupling: COUPLINGS[coupling](terms, mesh),
  });
  const initial = coefficientsOf(start);
  const expected = collocates
    ? dense.collocate(initial, method, stages, dt, steps)
    : dense.run(initial, method, dt, steps);
  const gap = dense.norm(coefficientsOf(solver.solution()).map((z, n) => sub(z, expected[n])));
  solver.dispose();
  expect(gap / dense.norm(expected)).toBeLessThan(1e-13 + 1e-14 * dt * dense.stiffness);
}

const holds = (drawn, check) =>
  fc.assert(fc.asyncProperty(fc.record({ ...SCHEME, ...drawn }), check), { seed: SEED, numRuns: 6 });
const coupling = fc.constantFrom(...Object.keys(COUPLINGS));
const wall = fc.constantFrom("dirichlet", "neumann");

test.each(Object.entries(LINEAR))("%s is stepped as the dense scheme steps it", (linear, matrices) =>
  holds({ coupling }, (drawn) => expectAgreement(linear, matrices, drawn)),
);

test.each(HIGH_ORDERS)("so is %s at degree %i", (linear, degree, matrices) =>
  holds({ degree: fc.constant(degree), cells: fc.integer({ min: 1, max: 3 }) }, (drawn) =>
    expectAgreement(linear, matrices, drawn),
  ),
);

test.each(["dx((2 + x/4) u_x) - x u", "(1 - 0.3i) (2 + x/4) u_xx"])("so is %s between walls", (linear) =>
  holds({ coupling, wall }, (drawn) => expectAgreement(linear, LINEAR[linear], drawn)),
);

test.each(Object.entries(RADIAL))("so is %s in a disc or a ball", (linear, matrices) =>
  holds({ wall, radial: fc.constantFrom(2, 3) }, (drawn) => expectAgreement(linear, matrices, drawn)),
);
