/** Seeds below the tolerance, which an equation amplifies. */
import { describe, expect, test } from "vitest";
import { resonantCasesOf } from "../../bench/campaign/resonances.ts";
import { seededCasesOf } from "../../bench/campaign/seeds.ts";
import { BOUNDS, outcomeOf } from "../../bench/campaign/trials.ts";
import { solve } from "../../src/node/index.ts";
import { codesOf, temporaryFile } from "../support/helpers.ts";

const FOCUSING = "i u_t + u_xx + 2|u|^2 u = 0";
const MODULATED = {
  equation: FOCUSING,
  domain: [0, "40pi"],
  initial: "1 + 1e-8 cos(x)",
  time: { end: 10 },
  tolerance: 1e-4,
};
const CAVITY = {
  equation: "u_t = -(1 + i) u + i |u|^2 u + i u_xx + sqrt(2) (1 - i)",
  domain: [0, 50],
  initial: "sqrt(2) + 1e-8 cos(2pi*14 x/50)",
  time: { end: 30 },
  tolerance: 1e-4,
};
const BISTABLE = {
  equation: "u_t = u_xx + 4 u (1 - u) (u - 1/2)",
  domain: [0, 1],
  initial: "0.5 + 1e-9",
  time: { end: 100 },
  tolerance: 1e-6,
};
const heightOf = ({ solution }) => Math.hypot(solution.at(0).re, solution.at(0).im);
function expectHeight(result, height, { tolerance }) {
  expect([result.verified, result.warnings]).toEqual([true, []]);
  expect(Math.abs(heightOf(result) / height - 1)).toBeLessThan(BOUNDS.verified * tolerance);
}
const withoutSeconds = ({ seconds, ...rest }) => rest;

describe.each([
  ["a modulational instability", MODULATED, 1.213538],
  ["a pattern in a driven cavity", CAVITY, 2.0665],
  ["a bistable medium", BISTABLE, 1],
  ["the same over a long time", { ...BISTABLE, time: { end: 1e6 } }, 1],
])("%s", (_, problem, height) => {
  test("is right when it is verified", async () => {
    const result = await solve(problem, { verify: true });
    expect([result.verified, result.warnings, heightOf(result)]).toEqual([true, [], expect.closeTo(height)]);
  });

  test("earns a warning when it is not", async () => {
    expect(codesOf((await solve(problem)).warnings)).toEqual(["unstable"]);
  });
});

test("a seed in a data file is found", async () => {
  const rows = Array.from({ length: 256 }, (_, n) => (40 * Math.PI * n) / 256).map(
    (x) => `${x},${1 + 1e-8 * Math.cos(x)}`,
  );
  const initial = { file: temporaryFile("seed.csv", ["x,re", ...rows].join("\n")), interpolation: "fourier" };
  const result = await solve({ ...MODULATED, initial }, { verify: true });
  expectHeight(result, 1.213538, MODULATED);
});

test("a pulse that is just too weak to stay fades, though a long step would keep it", async () => {
  const problem = {
    equation: "u_t = u_xx - u + 2u^3",
    domain: [-30, 30],
    initial: "(1 - 1e-9) sech(x)",
    tolerance: 1e-4,
  };
  const result = await solve({ ...problem, time: { end: 100 } }, { verify: true });
  expect([result.verified, heightOf(result)]).toEqual([true, expect.closeTo(0, 4)]);
});

test("one problem of each family of the campaign is right, and only rounding leaves a few unverified", async () => {
  const outcomes = [];
  for (const own of [...seededCasesOf(8), ...resonantCasesOf(8)])
    outcomes.push({ name: own.name, ...(await outcomeOf(solve, own, true)) });
  const silent = outcomes.filter(({ warnings }) => !warnings.length);
  expect(silent.filter(({ error }) => !(error < BOUNDS.verified))).toEqual([]);
  expect(outcomes.length - silent.length).toBeLessThanOrEqual(2);
}, 600_000);

test("a soliton that rests keeps its long steps", async () => {
  const problem = { equation: FOCUSING, domain: [-30, 30], initial: { stationary: { mass: 2 } }, tolerance: 1e-6 };
  let checkSteps = 0;
  const onProgress = ({ steps }) => (checkSteps = Math.max(checkSteps, steps));
  const { verified, warnings, steps } = await solve({ ...problem, time: { end: 1e5 } }, { verify: true, onProgress });
  expect([verified, warnings]).toEqual([true, []]);
  expect(steps).toBeLessThan(20);
  expect(checkSteps).toBeLessThan(1000);
});

test.each([
  ["a breather", { equation: FOCUSING, domain: [-25, 25], initial: "3 sech(x)", time: { end: 5 } }],
  [
    "a wave on a ring too short for it to break up",
    { equation: FOCUSING, domain: [0, 3], initial: 1, time: { end: 100 } },
  ],
  [
    "a pulse that grows as a whole",
    { equation: "u_t = i u_xx + u", domain: [-60, 60], initial: "exp(-x^2/9)", time: { end: 8 } },
  ],
  [
    "a kink",
    {
      equation: "u_t = u_xx + u - u^3",
      domain: [-20, 20],
      boundary: "neumann",
      initial: "tanh(x)",
      time: { end: 100 },
    },
  ],
  [
    "rolls",
    {
      equation: "u_t = -0.7 u - 2 u_xx - u_xxxx - u^3",
      domain: [0, "16pi"],
      initial: "0.6 cos(x)",
      time: { end: 200 },
    },
  ],
  [
    "a beam whose Laplacian is written out",
    {
      equation: "i u_t + u_xx + u_x/x = 0",
      domain: [1, 30],
      boundary: "dirichlet",
      initial: "exp(-(x - 12)^2/4)",
      time: { end: 20 },
    },
  ],
  [
    "a laser below its saturation",
    {
      equation: "u_t = (1 + i) u_xx + (2/(1 + integral(|u|^2)) - 1) u",
      domain: [0, 10],
      initial: "0.3 + 0.1 cos(pi x/5)",
      time: { end: 100 },
    },
  ],
  [
    "a nonlocal soliton",
    {
      equation: { u: "i u_t + u_xx + n u = 0", n: "n - n_xx = |u|^2" },
      domain: [-30, 30],
      initial: "2.12 sech(x/2)^2",
      time: { end: 30 },
    },
  ],
])("%s is not called unstable", async (_, problem) => {
  expect(codesOf((await solve({ ...problem, tolerance: 1e-5 })).warnings)).not.toContain("unstable");
});

test.each([[true], [false]])("with verify %s, every checkpoint resumes to the same result", async (verify) => {
  const problem = {
    ...MODULATED,
    domain: [0, "8pi"],
    initial: `1 + ${verify ? 1e-8 : 1e-3} cos(x)`,
    tolerance: verify ? 1e-4 : 1e-9,
  };
  const saved = [];
  const result = await solve(problem, { verify, checkpointSeconds: 0, onCheckpoint: (bytes) => saved.push(bytes) });
  expect(codesOf(result.warnings)).toEqual(verify ? [] : ["unstable"]);
  for (const checkpoint of saved)
    expect(withoutSeconds(await solve(problem, { verify, checkpoint }))).toEqual(withoutSeconds(result));
});
