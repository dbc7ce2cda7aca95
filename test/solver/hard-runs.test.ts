/** Runs to a tolerance that are long, far from the origin, or given awkwardly. */
import { describe, expect, test } from "vitest";
import { createSolver, solve } from "../../src/node/index.ts";
import { codesOf, failureOf } from "../support/helpers.ts";

const SOLITON = {
  tolerance: 1e-6,
  domain: [-30, 30],
  nonlinearity: "2*s",
  exact: "sech(x - 2t)*exp(i*x)",
  time: { end: 1 },
};
const grid = (count, a, b) => Float64Array.from({ length: count }, (_, n) => a + ((b - a) * n) / count);

describe("a long run", () => {
  test("of a smooth packet keeps it whole, whatever its steps cost", async () => {
    const solver = await createSolver({
      tolerance: 1e-4,
      domain: [-40, 40],
      dispersion: 0.5,
      potential: "x^2/2",
      initial: "exp(-(x-30)^2/2)",
      time: { end: "360*pi" },
    });
    solver.advanceTo(Math.PI / 4);
    const { re, im } = solver.solution().at(30 / Math.SQRT2);
    expect([Math.hypot(re, im), solver.invariants().mass]).toEqual(
      [1, Math.sqrt(Math.PI)].map((v) => expect.closeTo(v, 4)),
    );
    expect(solver.warnings()).toEqual([]);
  });

  test("keeps a faint fast wave too", async () => {
    const exact = "1 + 1e-3*exp(i*(20x - 400t))";
    const solver = await createSolver({ tolerance: 1e-6, domain: [0, "2pi"], exact, time: { end: 1e4 } });
    solver.advanceTo(1);
    expect(solver.solution().at(0).im).toBeCloseTo(-1e-3 * Math.sin(400), 6);
  });

  test("that could never end fails early, with its cost", async () => {
    const wave = { tolerance: 1e-3, domain: [0, "2pi"], initial: "1 + cos(x)", time: { end: 1e12 } };
    expect(await failureOf(() => solve(wave))).toMatchObject({
      code: "step-too-small",
      message: expect.stringMatching(/would take about \de\+1[12] steps/),
    });
  });

  test.each([{}, { source: "exp(-x^2)", exact: undefined, initial: 0 }])("to 1e300 is refused: %j", async (changes) => {
    const error = await failureOf(() => solve({ ...SOLITON, ...changes, time: { end: 1e300 } }));
    expect(error).toMatchObject({ name: "InputError", path: "time.end", code: "limit-exceeded" });
  });
});

test.each([
  ["t", { tolerance: 1e-8, exact: "sech(x - 2*(t - 1e12))*exp(i*x)", time: { start: 1e12, end: 1e12 + 1 } }],
  ["x", { tolerance: 1e-11, domain: [999_970, 1_000_034], exact: "sech(x - 1e6 - 2t)*exp(i*(x - 1e6))" }],
])("far from 0, a warning says that %s is too coarse, and by about how much", async (variable, changes) => {
  const { warnings, error, cells } = await solve({ ...SOLITON, ...changes });
  expect(warnings).toMatchObject([{ code: "rounding", message: expect.stringContaining(`${variable} is too coarse`) }]);
  expect(error.l2).toBeLessThan(3 * Number(/about (\S+),/.exec(warnings[0].message)[1]));
  expect(cells.max).toBeLessThan(50);
});

test("a very narrow cell costs no steps, and raises no alarm", async () => {
  const { steps, error, warnings, resolution } = await solve({ ...SOLITON, mesh: { breaks: [0, 1e-9] } });
  expect([steps < 10, error.l2 < 2e-6, resolution < 1e-5, warnings]).toEqual([true, true, true, []]);
});

describe("a table of data", () => {
  const x = grid(1e5, -30, 30);
  const AT_REST = { ...SOLITON, exact: "sech(x)*exp(i*t)" };

  test.each([17, 7])("needs the cells of its shape, not of its rows, with %i digits", async (digits) => {
    const re = x.map((point) => Number((1 / Math.cosh(point)).toPrecision(digits)));
    const { cells, error } = await solve({ ...AT_REST, initial: { x, re } });
    expect(cells.max).toBeLessThan(20);
    expect(error.l2).toBeLessThan(2e-6);
  });

  test("keeps a spike that only its rows show", async () => {
    const exact = "sech(x) + exp(-((x - 17.3)/0.01)^2)";
    const re = x.map((point) => 1 / Math.cosh(point) + Math.exp(-(((point - 17.3) / 0.01) ** 2)));
    expect((await solve({ ...SOLITON, exact, initial: { x, re }, time: { end: 0 } })).error.l2).toBeLessThan(1e-6);
  });

  test("that is too coarse is named as the cause, and not the cells", async () => {
    const points = grid(32, 0, 2 * Math.PI);
    const initial = { x: points, re: points.map((v) => Math.cos(12 * v)), im: points.map((v) => Math.sin(12 * v)) };
    const { warnings } = await solve({
      tolerance: 1e-6,
      domain: [0, "2pi"],
      initial,
      mesh: { maxCells: 1e6 },
      time: { end: 1e-6 },
    });
    expect(warnings.find(({ code }) => code === "under-resolved").message).toContain("too far apart");
    expect(JSON.stringify(warnings)).not.toContain("maxCells");
  });
});

describe("a kink at the periodic seam", () => {
  const TRAP = {
    dispersion: 0.5,
    potential: "x^2/2",
    nonlinearity: "-s",
    initial: "pi^(-1/4)*exp(-x^2/2)",
    tolerance: 1e-8,
  };

  test("is followed where it is faint", async () => {
    const { probes, warnings } = await solve({ ...TRAP, domain: [-5, 5], time: { end: 5 } }, { probes: [0] });
    expect(Math.hypot(probes[0].re + 0.24827076, probes[0].im - 0.63522494)).toBeLessThan(5e-8);
    expect(warnings).toEqual([]);
  });

  test("is named where it costs the tolerance", async () => {
    const { warnings } = await solve({ ...TRAP, domain: [-3, 3], mesh: { maxCells: 30 }, time: { end: 0.01 } });
    expect(codesOf(warnings)).toContain("under-resolved");
    expect(warnings.at(-1).message).toMatch(/slope of the data jumps by .* at the seam/);
  });
});

test("the search for a first mesh can be interrupted", async () => {
  const controller = new AbortController();
  let calls = 0;
  const initial = (x) => {
    if (++calls === 1) setTimeout(() => controller.abort());
    return Math.sin(1e4 * x * x);
  };
  const error = await failureOf(() =>
    solve({ tolerance: 1e-10, domain: [0, 10], initial, time: { end: 1 } }, { signal: controller.signal }),
  );
  expect(error.name).toBe("AbortError");
  // The whole search takes ten million.
  expect(calls).toBeLessThan(2e6);
});

test("so can the search for a stationary state", async () => {
  const problem = { domain: [-40, 40], potential: "x^2", initial: { stationary: { mass: 1, nodes: 300 } }, cells: 4 };
  // A search that ran to its end would refuse so few cells.
  const signal = AbortSignal.timeout(20);
  expect((await failureOf(() => solve({ ...problem, time: { end: 1 } }, { signal }))).name).toBe("AbortError");
});
