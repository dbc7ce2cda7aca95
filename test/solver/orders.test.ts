import { describe, expect, test } from "vitest";
import { solve } from "../../src/index.ts";
import { PAIRS } from "../../src/time/imex-pairs.ts";
import { PLANE_WAVE, SOLITON } from "../support/helpers.ts";

async function orderBetween(coarse, fine, ratio) {
  const [a, b] = [await solve(coarse), await solve(fine)];
  return Math.log(a.error.l2 / b.error.l2) / Math.log(ratio);
}

// At degree 1 the L2 projection starts a beat that only a wide range of meshes averages out.
const refinement = ({ degree }) => (degree === 1 ? 16 : 4);
const spaceOrder = (problem, cells = 16) =>
  orderBetween({ ...problem, cells }, { ...problem, cells: refinement(problem) * cells }, refinement(problem));
const timeOrder = (problem, method, step) =>
  orderBetween(
    { ...problem, time: { end: 1, step, method } },
    { ...problem, time: { end: 1, step: step / 2, method } },
    2,
  );

const time = { end: 0.2, step: 1e-3, method: "ark548" };
const WAVE = { ...PLANE_WAVE, time };

/** u = e^{i(2x − 2t)} on [0, 2], with its own values or slopes as boundary data. */
function betweenWalls(left, right) {
  const datum = (kind, x) => ({ [kind]: `${kind === "neumann" ? "2i*" : ""}exp(i*(${2 * x} - 2t))` });
  return {
    ...WAVE,
    time: { end: 0.05, step: 1e-5 },
    domain: [0, 2],
    exact: "exp(i*(2x - 2t))",
    boundary: { left: datum(left, 0), right: datum(right, 2) },
  };
}

const U = "(2 + cos(x - t))*exp(i*t)";
const MANUFACTURED = {
  ...WAVE,
  dispersion: -0.5,
  nonlinearity: "s/4",
  potential: "sin(x) + (1 - i)*t*cos(x)",
  exact: U,
  source: `exp(i*t)*(i*sin(x - t) + 0.5*cos(x - t)) + (abs(${U})^2/4 - 1 - sin(x) - (1 - i)*t*cos(x))*${U}`,
};

describe.each([1, 2, 3, 4])("degree %i has order k + 1", (degree) => {
  const expectOptimal = async (problem, cells) =>
    expect(Math.abs((await spaceOrder({ ...problem, degree }, cells)) - degree - 1)).toBeLessThan(0.25);
  test.each(["alternating", "alternating-reversed", "central", "ipdg", "ddg"])("with the %s flux", (flux) =>
    expectOptimal({ ...WAVE, flux }, 32),
  );
  test.each([
    ["dirichlet", "dirichlet"],
    ["neumann", "neumann"],
    ["dirichlet", "neumann"],
    ["neumann", "dirichlet"],
  ])("between %s and %s walls", (left, right) => expectOptimal(betweenWalls(left, right)));
  test("on jittered meshes", () => expectOptimal({ ...WAVE, mesh: { jitter: 0.25, seed: 3 } }, 32));
  test("on jittered meshes between walls", () =>
    expectOptimal({ ...betweenWalls("dirichlet", "neumann"), mesh: { jitter: 0.25, seed: 3 } }));
  test("with a potential and a source", () => expectOptimal(MANUFACTURED));
});

test.each([5, 6, 7, 8, 9, 10, 11, 12])("degree %i has order k + 1", async (degree) => {
  const problem = {
    domain: [0, "2pi"],
    exact: "exp(i*(12x - 144t))",
    degree,
    time: { end: 0.01, step: 2e-5, method: "ark548" },
  };
  expect(
    Math.abs((await orderBetween({ ...problem, cells: 20 }, { ...problem, cells: 30 }, 1.5)) - degree - 1),
  ).toBeLessThan(0.4);
});

test.each(Object.entries(PAIRS))("%s has its order in time", async (method, { order }) => {
  expect(Math.abs((await timeOrder({ ...SOLITON, degree: 10 }, method, 0.01)) - order)).toBeLessThan(0.25);
});

// src/operator/README.md quotes these.
test.each([
  ["ars343", "dirichlet", 2.8],
  ["ars343", "neumann", 3.0],
  ["ark436", "dirichlet", 2.2],
  ["ark436", "neumann", 2.8],
  ["ark548", "dirichlet", 2.2],
  ["ark548", "neumann", 2.8],
])("%s with %s data that vary in time has order %f", async (method, kind, order) => {
  const problem = { ...betweenWalls(kind, kind), degree: 10, cells: 32 };
  const measured = await orderBetween(
    { ...problem, time: { end: 1, step: 1 / 50, method } },
    { ...problem, time: { end: 1, step: 1 / 400, method } },
    8,
  );
  expect(measured).toBeCloseTo(order, 1);
});
