import { describe, expect, test } from "vitest";
import { converge, createSolver, readProblem, solve } from "../../src/node/index.ts";
import { codesOf, failureOf, SOLITON } from "../support/helpers.ts";

const STILL = { ...SOLITON, degree: 10, time: { end: 0 } };
const density = (x) => Math.cosh(x) ** -2;

describe("over sech(x) exp(ix)", () => {
  test.each([
    ["abs(ux)^2", 8 / 3, 11],
    ["s*log(s)", 4 * (Math.LN2 - 1), 11],
    ["(x > 0.3)*s", 1 - Math.tanh(0.3), 11],
    ["s > 0.5", 2 * Math.acosh(Math.SQRT2), 10],
    ["s > 0.9999", 2 * Math.acosh(0.9999 ** -0.5), 8],
    ["s*exp(-((x - 0.3)/1e-6)^2)*1e6", Math.sqrt(Math.PI) * density(0.3), 9],
    ["s*1e-8/((x - 0.3)^2 + 1e-16)", Math.PI * density(0.3), 7],
    ["exp(-((s - 0.5)/1e-4)^2)*1e4", Math.sqrt(8 * Math.PI), 6],
    ["1/sqrt(abs(x - 0.3))", 2 * (Math.sqrt(30.3) + Math.sqrt(29.7)), 5],
    ["s - re(conj(u)*u) + im(u*conj(u)/3)", 0, 14],
  ])("%s has its exact integral", async (a, exact, digits) => {
    const { observables, warnings } = await solve({ ...STILL, observables: { a } });
    expect(observables.final.a).toEqual({ re: expect.closeTo(exact, digits), im: 0 });
    expect(warnings).toEqual([]);
  });

  test.each(["s/abs(x)", "s/(x - 0.3)^2", "s/0"])("%s has none, and gets a warning", async (a) => {
    expect(codesOf((await solve({ ...STILL, observables: { a } })).warnings)).toEqual(["unresolved-observable"]);
  });
});

test("each snapshot has its values, which may be complex and use t and parameters", async () => {
  const observables = { centre: "x*s/2", ahead: "(x > v*t + 0.3)*s", wave: "conj(u)*ux", ["__proto__"]: 1 };
  const snapshots = [];
  const result = await solve(
    { ...SOLITON, parameters: { v: 2 }, observables, snapshots: 3 },
    { onSnapshot: (snapshot) => snapshots.push(snapshot) },
  );
  const near = (re, im = 0) => ({ re: expect.closeTo(re, 7), im: expect.closeTo(im, 7) });
  expect(snapshots.map((snapshot) => Object.values(snapshot.observables))).toEqual(
    [0, 0.5, 1].map((t) => [near(2 * t), near(1 - Math.tanh(0.3)), near(0, 2), near(60)]),
  );
  expect(result.observables).toEqual({ initial: snapshots[0].observables, final: snapshots[2].observables });
});

test("a resumed run still gives the initial values", async () => {
  const problem = { ...SOLITON, observables: { centre: "(x + 1)*s/2" } };
  const saved = [];
  await solve({ ...problem, time: { end: 0.25 } }, { onCheckpoint: (bytes) => saved.push(bytes) });
  const { initial, final } = (await solve(problem, { checkpoint: saved[0] })).observables;
  expect([initial.centre.re, final.centre.re]).toEqual([expect.closeTo(1, 7), expect.closeTo(3, 7)]);
});

test("the barrier of the example lets through what the plane waves of its packet would", async () => {
  const transmission = (k) => {
    const [gap, q] = [5 - k * k, Math.sqrt(Math.abs(5 - k * k))];
    return 1 / (1 + (25 * (gap > 0 ? Math.sinh(q) : Math.sin(q)) ** 2) / (4 * k * k * q * q));
  };
  const wavenumbers = Array.from({ length: 400 }, (_, n) => (n + 0.5) / 100);
  const exact = wavenumbers.reduce((sum, k) => sum + transmission(k) * Math.exp(-18 * (k - 2) ** 2), 0);
  // By then the packet has left the barrier, and has not yet met a wall.
  const { observables } = await solve({
    ...(await readProblem("tunnelling")),
    boundary: "dirichlet",
    time: { end: 13 },
    snapshots: 2,
    observables: { transmission: "(x > 0.5)*s" },
  });
  expect(observables.final.transmission.re).toBeCloseTo((exact * Math.sqrt(18 / Math.PI)) / 100, 4);
});

test.each([
  [{ observables: { a: "abs(u_xx)" } }, 'did you mean "u_x"'],
  [{ observables: { a: "u > 0" } }, "needs real arguments"],
  [{ observables: { a: "u*s" }, parameters: { u: 2 } }, "is also a parameter"],
])("%j is refused by its key", async (keys, reason) => {
  for (const call of [solve, createSolver, converge]) {
    const error = await failureOf(() => call({ ...SOLITON, ...keys }));
    expect(error).toMatchObject({ path: "observables.a", message: expect.stringContaining(reason) });
  }
});
