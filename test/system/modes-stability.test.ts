/** The disturbances of states, against closed forms and the eigenvalues of Fourier matrices. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { eigenvalues } from "../../src/eigen/schur.ts";
import { modes } from "../../src/node/index.ts";
import { Matrix } from "../../src/space/matrix.ts";
import { between, SEED } from "../support/arbitraries.ts";
import { expectModes, frequenciesOf, sequence } from "../support/modes.ts";

const { PI, sqrt, sin, cos, exp } = Math;
const RING = { domain: [0, "2pi"] };
const LINE = { domain: [-30, 30] };
const GROUND = { initial: { stationary: { mass: 1 } } };
const twice = (value) => [value, value];

test("a trapped condensate has its Bogoliubov frequencies", async () => {
  const condensate = { equation: "i u_t = -u_xx/2 + (x^2/2 + 100 |u|^2) u", domain: [-12, 12], ...GROUND };
  const result = await expectModes(condensate, [0, 1, 1.7353406934, 2.4616101572, 3.1899579349, 3.9233622316]);
  expect([result.mu, result.growthRate]).toEqual([expect.closeTo(14.1342870866, 9), 0]);
});

test("a supercritical soliton grows, in a mode that is not among the first and that near shows", async () => {
  const soliton = { nonlinearity: "s^3", ...LINE, initial: { stationary: { mu: -1 } } };
  const { growthRate, fastest } = await expectModes(soliton, [0, 0]);
  expect(growthRate).toBeCloseTo(2.90508838, 8);
  await expectModes(soliton, [[0, growthRate]], { near: fastest.frequency });
});

const MANAKOV = { u: "i u_t + u_xx + 2 (|u|^2 + |v|^2) u = 0", v: "i v_t + v_xx + 2 (|u|^2 + |v|^2) v = 0" };
const BREATHING = "i u_t = -laplacian(u)/2 + (x^2/2 + 50 |u|^2) u";

test.each([
  ["a soliton", { nonlinearity: "2s", initial: "sech(x)", ...LINE }, [0, 0]],
  ["a soliton from the search", { nonlinearity: "2s", initial: { stationary: { mass: 2 } }, ...LINE }, [0]],
  ["a soliton between open ends", { nonlinearity: "2s", initial: "sech(x)", ...LINE, boundary: "open" }, [0, 0]],
  ["the critical soliton", { nonlinearity: "s^2", initial: { stationary: { mu: -1 } }, ...LINE }, [0, 0, 0]],
  ["a dark soliton", { nonlinearity: "-2s", initial: "tanh(x)", domain: [-20, 20], boundary: "neumann" }, [0, 0]],
  ["Manakov's soliton", { equation: MANAKOV, initial: { u: "0.6 sech(x)", v: "0.8 sech(x)" }, ...LINE }, [0, 0, 0]],
  [
    "a Gausson",
    { nonlinearity: "log(s)", initial: "exp(-x^2/2)", domain: [-8, 8], boundary: "dirichlet" },
    [0, 0, sqrt(8), sqrt(24)],
  ],
  ["a trap's breathing in two dimensions", { equation: BREATHING, radial: 2, domain: [0, 10], ...GROUND }, [0, 2]],
  ["the vacuum", { nonlinearity: "2s", potential: "x^2", initial: 0, domain: [-8, 8] }, [1, 3, 5]],
  [
    "a wave with self-steepening",
    { equation: "i u_t + u_xx + i dx(|u|^2 u) = 0", initial: 1, ...RING },
    [0, 2 - sqrt(2), 4 - sqrt(20), 2 + sqrt(2)].map(Math.abs).sort(),
  ],
])("%s is stable", async (_, problem, expected) => {
  expect(await expectModes(problem, expected)).toMatchObject({ growthRate: 0, fastest: null });
});

test.each([
  [
    "an immiscible mixture",
    { u: "i u_t + u_xx = (|u|^2 + 2|v|^2) u", v: "i v_t + v_xx = (2|u|^2 + |v|^2) v" },
    { u: 1, v: 1 },
    [0, 0, ...twice([0, 1]), ...twice(sqrt(7))],
    1,
  ],
  [
    "a wave in a nonlocal medium",
    { u: "i u_t + u_xx + n u = 0", n: "n - n_xx = 2|u|^2" },
    1,
    [0, ...twice([0, 1]), ...twice(sqrt(12.8))],
    1,
  ],
  [
    "a steady state of a driven cavity",
    "u_t = -(1 + i) u + i |u|^2 u + i u_xx + sqrt(1.248)",
    "sqrt(1.248)/(1 - 0.2i)",
    [...twice([0, sqrt(1.28) - 1]), [sqrt(0.52), -1]],
    sqrt(1.28) - 1,
  ],
])("%s is unstable", async (_, equation, initial, expected, rate) => {
  expect((await expectModes({ equation, initial, ...RING }, expected)).growthRate).toBeCloseTo(rate, 9);
});

const POINTS = 63;

/**
 * The ω of i u_t + u_xx + i b u_x + g |u|² u = V u on a ring, by Fourier collocation. The state is exp(p cos x + i q sin 2x), and
 * V is what makes it steady, with loss and gain. The unknowns are a and b at each point.
 */
function fourierFrequencies({ g, b, p, q }) {
  const matrix = new Matrix(2 * POINTS, 2 * POINTS);
  const wavenumbers = sequence(POINTS, (n) => n - (POINTS - 1) / 2);
  for (let row = 0; row < POINTS; row++) {
    const x = (2 * PI * row) / POINTS;
    const add = (column, re, im, isOfPartner = false) => {
      matrix.addAt(row, column + (isOfPartner ? POINTS : 0), re, im);
      matrix.addAt(row + POINTS, column + (isOfPartner ? 0 : POINTS), -re, im);
    };
    for (let column = 0; column < POINTS; column++)
      for (const k of wavenumbers) {
        const [size, angle] = [(k * k + b * k) / POINTS, (2 * PI * k * (row - column)) / POINTS];
        add(column, size * cos(angle), size * sin(angle));
      }
    const [re, im, strength] = [-p * sin(x), 2 * q * cos(2 * x), g * exp(2 * p * cos(x))];
    add(row, -p * cos(x) + re * re - im * im - b * im - strength, -4 * q * sin(2 * x) + 2 * re * im + b * re);
    add(row, -strength * cos(2 * q * sin(2 * x)), -strength * sin(2 * q * sin(2 * x)), true);
  }
  return eigenvalues(matrix);
}

test("random states with loss and gain have the modes of a Fourier matrix, with none skipped, and its growth rate", () => {
  const ring = {
    ...RING,
    tolerance: 1e-9,
    definitions: { w: "p cos(x) + i q sin(2x)", V: "dx(w, 2) + dx(w)^2 + i b dx(w) + g exp(2p cos(x))" },
    equation: "i u_t + u_xx + i b u_x + g |u|^2 u = V u",
    initial: "exp(w)",
  };
  const cases = fc.record({ g: between(-4, 4), b: between(-2, 2), p: between(0, 0.8), q: between(-0.5, 0.5) });
  const agrees = async (parameters) => {
    fc.pre(Math.abs(parameters.g) > 0.1);
    const all = fourierFrequencies(parameters);
    const result = await modes({ ...ring, parameters }, { count: 8 });
    // Rounding splits the zero modes, and moves imaginary ones off the axis.
    const sizeOf = ({ re, im }) => Math.hypot(re, im);
    const isPartner = ({ re, im }) =>
      re < -1e-7 || (re < 1e-7 && im < 0 && all.some((other) => Math.hypot(other.re, other.im + im) < 1e-7));
    const own = all.filter((z) => sizeOf(z) > 1e-4);
    const expected = own.filter((z) => !isPartner(z)).map(sizeOf);
    const listed = frequenciesOf(result).filter(([re, im]) => re || im);
    const sizes = expected.sort((a, b) => a - b).slice(0, listed.length);
    expect(listed.length).toBeGreaterThan(5);
    expect(listed.map((z) => Math.hypot(...z))).toEqual(sizes.map((size) => expect.closeTo(size, 7)));
    const rate = Math.max(0, ...own.flatMap((z) => (sizeOf(z) < 300 ? z.im : [])));
    expect(result).toMatchObject({ verified: true, growthRate: expect.closeTo(rate, 7) });
  };
  return fc.assert(fc.asyncProperty(cases, agrees), { seed: SEED, numRuns: 16, endOnFailure: true });
});
