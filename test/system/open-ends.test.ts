import { readFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { readProblem, solve } from "../../src/node/index.ts";
import { exampleNames } from "../../src/node/package-files.ts";
import { density, ring, times, transformed } from "../support/fourier.ts";
import { codesOf, largestGap, temporaryFile, temporaryFolder, uwdg } from "../support/helpers.ts";
import { imbalance, LEAVING, OPEN, packet } from "../support/packets.ts";

describe.each([1e-4, 1e-7, 1e-10])("at every snapshot the error is within %s", (tolerance) => {
  test.each([
    ["slow", { exact: packet(0.1), time: { end: 1000 } }],
    ["fast", { exact: packet(-20), time: { end: 0.6 } }],
    ["slow and fast", { exact: `${packet(0)} + ${packet(10)}/100`, time: { end: 5 } }],
    ["backwards with d < 0", { dispersion: -2, exact: packet(1, { d: -2 }), time: { end: -10 } }],
    ["with diffusion", { dispersion: "1 - 0.1i", exact: packet(2, { d: "1 - 0.1i" }) }],
    ["with V of t", { potential: "cos(t)", exact: `exp(-i*sin(t))*${packet(2)}` }],
    ["with d of t", { equation: "i u_t + (1 + t) u_xx = 0", exact: packet(2, { t: "t + t^2/2" }), time: { end: 2 } }],
    ["by gauss", { time: { end: 6, method: "gauss" } }],
    [
      "in fields of unlike d and drift",
      {
        equation: { u: "i u_t + u_xx = 0", v: "i v_t - v_xx/2 + i v_x = 0" },
        exact: { u: packet(2), v: packet(4, { d: -0.5, x: "x - t" }) },
      },
    ],
  ])("%s", async (_, keys) => {
    const { exact, ...problem } = { ...LEAVING, tolerance, snapshots: 11, ...keys };
    const gaps = Object.entries(typeof exact === "string" ? { u: exact } : exact).map(
      ([u, own]) => `abs(${u} - (${own}))^2`,
    );
    const errors = [];
    const { largestNorm, warnings } = await solve(
      { ...problem, exact, observables: { gap: gaps.join(" + ") } },
      { onSnapshot: ({ observables }) => errors.push(Math.sqrt(observables.gap.re)) },
    );
    expect(errors).toHaveLength(11);
    expect(Math.max(...errors) / largestNorm).toBeLessThan(tolerance);
    expect(codesOf(warnings).filter((code) => code !== "unresolved-observable")).toEqual([]);
  });
});

test("in three dimensions a verified run is within 1e-10", async () => {
  const exact = "exp(-x^2/(1 + 4i*t))/(1 + 4i*t)^1.5";
  for (const end of [0.4, 1.2, 4]) {
    const problem = { tolerance: 1e-10, radial: 3, exact, time: { end } };
    const open = await solve({ ...problem, domain: [0, 12], boundary: "open" }, { verify: true });
    expect([open.verified, open.warnings]).toEqual([true, []]);
    expect(open.error.l2 / open.largestNorm).toBeLessThan(1e-10);
    expect(imbalance(open)).toBeLessThan(1e-10);
  }
});

test.each(["ars343", "ark436", "ark548", "radau", "gauss"])(
  "fixed steps of %s err no more than on a wide ring",
  async (method) => {
    const time = { end: 4, step: 0.02, method };
    const open = await solve({ ...LEAVING, cells: 24, degree: 8, time });
    const wide = await solve({
      ...LEAVING,
      boundary: "periodic",
      flux: "ipdg",
      domain: [-24, 72],
      cells: 96,
      degree: 8,
      time,
    });
    expect(open.error.l2).toBeLessThan(wide.error.l2);
    expect(imbalance(open)).toBeLessThan(2 * wide.error.l2);
  },
);

test.each([{ tolerance: 1e-6 }, { cells: 24, degree: 6, time: { end: 4, step: 0.1, method: "ark436" } }])(
  "two threads give what one does: %j",
  async (keys) => {
    const [one, two] = [
      await solve({ ...LEAVING, ...keys }, { threads: 1 }),
      await solve({ ...LEAVING, ...keys }, { threads: 2 }),
    ];
    expect(two.threads).toBe(2);
    expect(largestGap(one.solution.coefficients, two.solution.coefficients)).toBeLessThan(1e-11);
    expect(two.outflow.right).toBeCloseTo(one.outflow.right, 11);
  },
);

test("verify and estimate measure the error", async () => {
  const moving = await solve({ ...LEAVING, tolerance: 1e-5 }, { verify: true });
  const fixed = await solve({ ...LEAVING, cells: 32 }, { estimate: true });
  expect(moving.verified).toBe(true);
  for (const { estimatedError, error } of [moving, fixed]) expect(estimatedError / error.l2).toBeCloseTo(1, 1);
});

test("verify judges the outflow of a packet that has left", async () => {
  const problem = { ...OPEN, tolerance: 1e-6, exact: packet(6), time: { end: 4 } };
  const good = await solve(problem, { verify: true });
  expect([good.verified, good.warnings]).toEqual([true, []]);
  const poor = await solve({ ...problem, time: { end: 4, step: 0.01, method: "ars343" } }, { verify: true });
  const missed = Math.abs(poor.outflow.right - Math.sqrt(2 * Math.PI));
  expect([poor.verified, poor.error.l2 < missed / 1000]).toEqual([false, true]);
  expect((2 * poor.largestNorm * poor.estimatedError) / missed).toBeCloseTo(1, 2);
});

test("a bound state stays, with a field that follows it beyond the ends", async () => {
  const equation = { u: "i u_t + u_xx + n u = 0", n: "n - n_xx/4 = |u|^2" };
  const exact = { u: "3*sech(x)^2*exp(4i*t)" };
  const { error, warnings } = await solve({ ...OPEN, tolerance: 1e-8, equation, exact, time: { end: 1 } });
  expect([error.l2 < 1e-8, warnings]).toEqual([true, []]);
});

test("a soliton that is scattered on a short ring is warned of, and open ends give its transmission", async () => {
  const problem = {
    tolerance: 1e-6,
    domain: [-30, 30],
    nonlinearity: "2*s",
    potential: "12*exp(-4*x^2)",
    initial: "sech(x + 15)*exp(4i*x)",
    observables: { right: "(x > 0)*s/2" },
    time: { end: 8 },
  };
  const grid = ring([-128, 128], 2048);
  const start = Float64Array.from(
    grid.x.flatMap((x) => [Math.cos(4 * x), Math.sin(4 * x)].map((part) => part / Math.cosh(x + 15))),
  );
  const potential = grid.sampled((x) => 12 * Math.exp(-4 * x * x));
  const rate = (u) => density(u).map((_, n, s) => (n % 2 ? 2 * s[n - 1] - potential[n - 1] : 0));
  const end = grid.advance(
    start,
    (k) => [0, -k * k],
    (u) => transformed(times(rate(u), u), -1),
    8,
    4000,
  );
  const expected = density(end).reduce((sum, s, n) => sum + (grid.x[n >> 1] > 0 ? s / 16 : 0), 0);

  const closed = await solve(problem);
  expect(codesOf(closed.warnings)).toEqual(["reached-end"]);
  expect(Math.abs(closed.observables.final.right.re - expected)).toBeGreaterThan(0.5);
  const { outflow, observables, warnings } = await solve({ ...problem, boundary: "open" });
  expect(Math.abs(outflow.right / 2 + observables.final.right.re - expected)).toBeLessThan(1e-3);
  expect(codesOf(warnings)).toEqual(["reflection"]);
});

test.each(exampleNames())("the example %s is not disturbed by its ends", async (name) => {
  const { warnings } = await solve({ ...(await readProblem(name)), snapshots: 2 }, { threads: 1 });
  expect(warnings.filter(({ code }) => code === "reached-end" || code === "reflection")).toEqual([]);
});

test.each([{ tolerance: 1e-6 }, { cells: 24, degree: 6 }])(
  "the command shows the outflow, and no hidden cell: %j",
  (keys) => {
    const out = temporaryFolder();
    const file = temporaryFile("open.json", JSON.stringify({ ...LEAVING, ...keys, snapshots: 21 }));
    const { stdout } = uwdg(["solve", file, "--out", out]);
    const read = (name) => readFileSync(join(out, name), "utf8");
    const { outflow, cells } = JSON.parse(read("summary.json"));
    for (const text of [stdout, read("report.html")]) expect(text).toMatch(/outflow right.*2\.09/s);
    expect(outflow.right).toBeCloseTo(2.09, 1);

    const arrays = unzipSync(readFileSync(join(out, "solution.npz")));
    const [x, edges] = [arrays["x.npy"], arrays["edges.npy"]].map(
      (npy) => new Float64Array(npy.slice(10 + npy[8] + 256 * npy[9]).buffer),
    );
    const column = read("solution.csv").trim().split("\n").slice(1).map(parseFloat);
    for (const points of [x, edges, column]) expect(Math.max(...points.map(Math.abs))).toBeLessThanOrEqual(12);
    expect(cells.max).toBeLessThanOrEqual(24);

    const resumed = uwdg(["solve", file, "--out", out, "--resume", "--set", "time.end=8", "--json"]).json();
    expect([resumed.error.l2 < 1e-6, imbalance(resumed) < 1e-6]).toEqual([true, true]);
  },
);

test("a stored run of tunnelling goes on with the absorbing layers that it was released with", async () => {
  const out = temporaryFolder();
  const { potential, ...today } = await readProblem("tunnelling");
  const layers = { boundary: "dirichlet", potential: `${potential} - 0.02i*max(0, abs(x) - 40)^2` };
  const released = temporaryFile("released.json", JSON.stringify({ ...today, ...layers, time: { end: 20 } }));
  const first = uwdg(["solve", released, "--out", out, "--no-verify", "--json"]).json();
  const again = uwdg(["solve", "tunnelling", "--out", out, "--resume", "--no-verify", "--json"]).json();
  expect(again).toMatchObject({ time: 20, steps: first.steps, outflow: null });
  expect(again.invariants.final.mass).toBeCloseTo(0.032621, 5);
});
