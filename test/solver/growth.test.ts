/** What the survey says of flat states, against their dispersion relations. */
import { expect, test } from "vitest";
import { Surveyor } from "../../src/diagnostics/growth/survey.ts";
import { eigenvalues } from "../../src/eigen/schur.ts";
import { solve } from "../../src/node/index.ts";
import { resolveProblem } from "../../src/problem/problem.ts";
import { Matrix } from "../../src/space/matrix.ts";

async function surveyOf(equation, initial, rest = {}) {
  const problem = { equation, initial, domain: [0, "40pi"], cells: 32, degree: 12, time: { end: 100 }, ...rest };
  const { fields } = await solve({ ...problem, time: { end: 0 } });
  const solutions = Object.values(fields).map(({ solution }) => solution);
  return new Surveyor(resolveProblem(problem), { isThorough: true, leastRate: 0 }).survey(0, solutions);
}

const FOCUSING = "i u_t + u_xx + 2|u|^2 u = 0";
const peakOf = (rateAt) => Math.max(...Array.from({ length: 400 }, (_, n) => rateAt(n / 20) || 0));

test.each([
  ["a focusing wave", FOCUSING, 1, 2],
  ["the same on a carrier", FOCUSING, "exp(i x)", 2],
  ["a driven cavity", "u_t = -(1 + i) u + i |u|^2 u + i u_xx + sqrt(2) (1 - i)", "sqrt(2)", 1],
  ["a narrow band of rolls", "u_t = -0.98 (u - 1) - 2 u_xx - u_xxxx - (u - 1)^3", 1, 0.02],
  ["sidebands that a fourth derivative matches", "i u_t - u_xx - u_xxxx/4 + |u|^2 u = 0", 1, 1],
  ["a self-steepening wave", "i u_t + u_xx + i dx(|u|^2 u) = 0", "exp(-i x)", peakOf((k) => k * Math.sqrt(1 - k * k))],
  [
    "a nonlocal response",
    { u: "i u_t + u_xx + n u = 0", n: "n - n_xx = 2|u|^2" },
    1,
    peakOf((k) => k * Math.sqrt(4 / (1 + k * k) - k * k)),
  ],
  [
    "a field that is not there yet, and that no wave can match to its pump",
    { u: "i u_t + u_xx + v conj(u) = 0", v: "i v_t + v_xx/2 + 4 v + u^2/2 = 0" },
    { u: 0, v: "0.7 exp(i x/2)" },
    0,
  ],
  [
    "the same where one can",
    { u: "i u_t + u_xx + v conj(u) = 0", v: "i v_t + v_xx/2 - 4 v + u^2/2 = 0" },
    { u: 0, v: "0.7 exp(i x/2)" },
    0.7,
  ],
  ["a defocusing wave", "i u_t + u_xx - 2|u|^2 u = 0", "exp(i x)", 0],
])("the rate of %s", async (_, equation, initial, rate) => {
  expect((await surveyOf(equation, initial)).rate).toBeCloseTo(rate, rate > 0.1 ? 1 : 3);
});

test("only waves that fit the domain count, and a soliton is too narrow for any", async () => {
  const [short, long] = await Promise.all([3, 4].map((length) => surveyOf(FOCUSING, 1, { domain: [0, length] })));
  expect([short.rate, long.wavenumber]).toEqual([0, Math.PI / 2]);
  const soliton = await surveyOf(FOCUSING, "sech(x)", { domain: [-20, 20] });
  expect([soliton.rate, soliton.bound > 1]).toEqual([0, true]);
});

test("a companion matrix has the roots of its polynomial, though they are all of one size", () => {
  // z⁵ = i
  const matrix = Matrix.from(5, 5, (row, column) => Number(column === row + 1));
  matrix.addAt(4, 0, 0, 1);
  const turns = eigenvalues(matrix).map(({ re, im }) => Math.atan2(im, re) / Math.PI);
  expect(turns.sort((a, b) => a - b)).toEqual([-0.7, -0.3, 0.1, 0.5, 0.9].map((turn) => expect.closeTo(turn, 12)));
});
